package io.gatehouse.config.pattern;

import java.util.BitSet;

/** One element of a Lua pattern. */
sealed interface LuaItem {
    /** One byte of a set; {@code repeat} is one of {@code * + - ?}, or a space for once. */
    record Single(BitSet bytes, char repeat) implements LuaItem {}

    /** A bracket of a capture: the opening one of capture n has the slot 2n, the closing one 2n + 1. */
    record Bracket(int slot) implements LuaItem {}

    /** {@code %1}. A reference to a position capture never matches. */
    record Reference(int capture, boolean toPosition) implements LuaItem {}

    /** {@code %b()} */
    record Balanced(int open, int close) implements LuaItem {}

    /** {@code %f[set]} */
    record Frontier(BitSet bytes) implements LuaItem {}

    /** {@code $} */
    record End() implements LuaItem {}
}
