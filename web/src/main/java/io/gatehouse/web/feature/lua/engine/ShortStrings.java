package io.gatehouse.web.feature.lua.engine;

import static java.util.Objects.requireNonNull;

import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.lua54.Lua54Natives;

/**
 * Remembers short strings that have crossed, such as the names of headers, because copying one costs more than the call
 * that it belongs to. Each has one possible slot. Lua's registry holds it, so its address cannot be reused meanwhile.
 */
final class ShortStrings {
    /** Lua's own bound for strings of which it keeps only one copy. */
    static final int MAX_LENGTH = 40;

    private static final int SLOTS = 128;
    private static final int ADDRESS_ALIGNMENT = 16;

    private final Lua54Natives c;
    private final int registry;
    private final long[] addresses = new long[SLOTS];
    private final @Nullable String[] read = new String[SLOTS];
    private final @Nullable String[] pushed = new String[SLOTS];
    private final int[] references = new int[2 * SLOTS];

    ShortStrings(Lua54Natives c) {
        this.c = c;
        this.registry = c.getRegistryIndex();
    }

    /** The string at that index; {@code copier} is asked if it is not known. */
    String read(long thread, int index, IntFunction<String> copier) {
        long address = c.lua_topointer(thread, index);
        int slot = Math.floorMod(address / ADDRESS_ALIGNMENT, SLOTS);
        if (addresses[slot] == address) {
            return requireNonNull(read[slot]);
        }
        String bytes = copier.apply(index);
        if (bytes.length() <= MAX_LENGTH) {
            hold(thread, index, slot);
            addresses[slot] = address;
            read[slot] = bytes;
        }
        return bytes;
    }

    void push(long thread, String bytes, Consumer<String> copier) {
        int slot = Math.floorMod(bytes.hashCode(), SLOTS);
        if (bytes.equals(pushed[slot])) {
            c.luaJ_rawgeti(thread, registry, references[SLOTS + slot]);
        } else {
            copier.accept(bytes);
            hold(thread, -1, SLOTS + slot);
            pushed[slot] = bytes;
        }
    }

    private void hold(long thread, int index, int place) {
        c.lua_pushvalue(thread, index);
        if (references[place] == 0) {
            references[place] = c.luaL_ref(thread, registry);
        } else {
            c.lua_rawseti(thread, registry, references[place]);
        }
    }
}
