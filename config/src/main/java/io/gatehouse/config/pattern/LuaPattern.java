package io.gatehouse.config.pattern;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;

/** A pattern as Lua 5.4 reads it: on bytes, with the classes of the C locale. Matching has a budget of steps. */
public final class LuaPattern {
    private static final int STEPS = 1_000_000;

    private final String written;
    private final LuaSyntax syntax;

    private LuaPattern(String written, String bytes) {
        this.written = written;
        this.syntax = LuaSyntax.parse(written, bytes);
    }

    /** Throws {@link InvalidValueException} for every fault that Lua could meet while matching. */
    public static LuaPattern compile(String written) {
        return new LuaPattern(written, new String(written.getBytes(UTF_8), ISO_8859_1));
    }

    /** Each character stands for a byte. */
    public static LuaPattern ofBytes(String bytes) {
        return new LuaPattern(bytes, bytes);
    }

    /** Whether {@code string.find} finds it. */
    public boolean isFoundIn(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        LuaMatcher matcher = matcher(STEPS);
        for (int start = 0; start <= (isAnchored() ? 0 : bytes.length); start++) {
            if (matcher.matchAt(bytes, start, bytes.length, true) >= 0) {
                return true;
            }
        }
        return false;
    }

    /** As if it stood between {@code ^} and {@code $}. */
    public boolean matchesAll(String text) {
        return matcher(STEPS).matchesAll(text.getBytes(UTF_8));
    }

    public LuaMatcher matcher(long steps) {
        return new LuaMatcher(syntax.items(), syntax.captures(), steps);
    }

    /** Whether it starts with {@code ^}. */
    public boolean isAnchored() {
        return syntax.anchored();
    }

    public int captures() {
        return syntax.captures();
    }

    /** A pattern that stands for exactly this text. */
    public static String quote(String text) {
        return text.replaceAll("[\\^$()%.\\[\\]*+?-]", "%$0");
    }

    @Override
    public String toString() {
        return written;
    }
}
