package io.gatehouse.web.feature.lua.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import party.iroiro.luajava.lua54.Lua54Natives;

/**
 * What stands in Lua for the objects of a run: an empty userdata for each of their numbers. A script cannot change one,
 * so they serve run after run.
 */
final class Handles {
    private record Handle(String kind, int reference, long address) {}

    private final Lua54Natives c;
    private final int registry;
    private final Map<String, Integer> metatables = new HashMap<>();
    private final List<Handle> handles = new ArrayList<>();

    Handles(Lua54Natives c) {
        this.c = c;
        this.registry = c.getRegistryIndex();
    }

    /** Takes the kind's metatable from the stack. */
    void define(long thread, String kind) {
        metatables.put(kind, c.luaL_ref(thread, registry));
    }

    /** A run uses the numbers in order, from 0. */
    void push(long thread, String kind, int number) {
        if (number == handles.size()) {
            handles.add(make(thread, kind));
        } else if (!handles.get(number).kind.equals(kind)) {
            c.luaL_unref(thread, registry, handles.set(number, make(thread, kind)).reference);
        }
        c.luaJ_rawgeti(thread, registry, handles.get(number).reference);
    }

    private Handle make(long thread, String kind) {
        long address = c.lua_newuserdatauv(thread, 1, 0);
        c.luaJ_rawgeti(thread, registry, requireNonNull(metatables.get(kind)));
        c.luaJ_setmetatable(thread, -2);
        return new Handle(kind, c.luaL_ref(thread, registry), address);
    }

    /** -1 for any other value. */
    int numberAt(long thread, int index) {
        long address = c.lua_touserdata(thread, index);
        for (int number = 0; number < handles.size(); number++) {
            if (handles.get(number).address == address) {
                return number;
            }
        }
        return -1;
    }
}
