package io.gatehouse.web.lua.engine;

import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.http.HeaderText;
import io.gatehouse.web.http.Refusal;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.JFunction;
import party.iroiro.luajava.lua54.Lua54Natives;

/** A Lua state with the sandbox and one compiled script. It serves one run at a time. */
final class Interpreter implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Interpreter.class.getName());
    private static final int CALL_COST = 50;

    /** The functions of runs.lua, which stay at the bottom of the stack in this order. */
    enum Entry {
        EXPLAIN,
        BEGIN,
        DEFINES,
        CALL,
        FINISH,
        METATABLE;

        @SuppressWarnings("EnumOrdinal") // The order is what lays out the stack.
        int place() {
            return ordinal() + 1;
        }
    }

    private final LuaStack stack = new LuaStack();
    private final Lua54Natives c = stack.natives();
    private final int registry = c.getRegistryIndex();
    private final Map<String, Integer> metatables = new HashMap<>();
    private Run run;
    private boolean spoilt;

    Interpreter(Script script, Api api) {
        // Pays for the instructions of the set-up.
        run = new Run(this, this, new Limits(Long.MAX_VALUE, Duration.ofDays(1), Long.MAX_VALUE), any -> {});
        try {
            install(script, api);
        } catch (RuntimeException e) {
            stack.close();
            throw e;
        }
    }

    private void install(Script script, Api api) {
        long main = stack.thread();
        c.luaL_openlibs(main);
        c.lua_checkstack(main, 100);
        stack.push(Map.of(
                "host",
                        Host.FUNCTIONS.entrySet().stream()
                                .collect(Collectors.toMap(Map.Entry::getKey, entry -> callback(entry.getValue()))),
                "constructors", table(api.constructors()),
                "modules", api.modules().stream().collect(Collectors.toMap(Functions::name, this::table)),
                "variables", script.variables(),
                "maxMemory", script.limits().memory(),
                "seed", ByteBuffer.wrap(Secrets.randomBytes(Long.BYTES)).getLong()));
        c.lua_newtable(main);
        for (int i = 0; i < script.parts().size(); i++) {
            stack.load(script.parts().get(i));
            c.lua_rawseti(main, -2, i + 1);
        }
        c.lua_setfield(main, 1, "chunks");
        for (String part : Sandbox.bytecode()) {
            c.lua_settop(main, 1);
            stack.loadTrusted(part, "sandbox");
            c.lua_pushvalue(main, 1);
            stack.requireSuccess(c.lua_pcall(main, 1, 1, 0));
        }
        for (Entry entry : Entry.values()) {
            c.lua_getfield(main, 2, entry.name().toLowerCase(Locale.ROOT));
        }
        c.lua_remove(main, 1);
        c.lua_remove(main, 1);
        for (Functions<?> kind : api.kinds()) {
            c.lua_pushvalue(main, Entry.METATABLE.place());
            stack.push(kind.name());
            stack.push(table(kind));
            stack.requireSuccess(c.lua_pcall(main, 2, 1, 0));
            metatables.put(kind.name(), c.luaL_ref(main, registry));
        }
    }

    private Map<String, JFunction> table(Functions<?> functions) {
        return functions.names().stream()
                .collect(Collectors.toMap(
                        name -> name,
                        name -> callback(current -> {
                            current.budget().spend(CALL_COST);
                            return functions.call(name, current);
                        })));
    }

    /** Returning -1 has the binding raise the error, after Java's frames are gone. */
    private JFunction callback(Function<Run, @Nullable Object> body) {
        return caller -> {
            long outer = stack.thread();
            stack.use(caller.getPointer());
            // The binding never lets go of a coroutine that has called Java.
            spoilt |= !stack.isOnMainThread();
            try {
                run.push(body.apply(run));
                return 1;
            } catch (RuntimeException e) {
                stack.push(HeaderText.fromText(describe(e)).replaceAll("[^ -~]", "?"));
                return -1;
            } finally {
                stack.use(outer);
            }
        };
    }

    private static String describe(RuntimeException failure) {
        if (failure instanceof ScriptError error) {
            return error.reason();
        }
        Refusal refusal = Refusal.of(failure);
        LOG.log(refusal.status() == 500 ? Level.SEVERE : Level.FINE, "A call from a script failed.", failure);
        return refusal.reason();
    }

    @Nullable
    Object enter(Entry entry, Run current, Runnable pushArguments, int count) {
        long main = stack.thread();
        run = current;
        c.lua_pushvalue(main, entry.place());
        pushArguments.run();
        stack.requireSuccess(c.lua_pcall(main, count, 1, Entry.EXPLAIN.place()));
        Object result = stack.read(-1);
        c.lua_pop(main, 1);
        return result;
    }

    void pushObject(String kind, int number) {
        long thread = stack.thread();
        c.lua_createtable(thread, 1, 0);
        c.lua_pushinteger(thread, number);
        c.lua_rawseti(thread, -2, 1);
        c.luaJ_rawgeti(thread, registry, requireNonNull(metatables.get(kind)));
        c.luaJ_setmetatable(thread, -2);
    }

    LuaStack stack() {
        return stack;
    }

    /** After a failure nothing is known about the state, so it serves nobody else. */
    void spoil() {
        spoilt = true;
    }

    boolean isSpoilt() {
        return spoilt;
    }

    @Override
    public void close() {
        stack.close();
    }
}
