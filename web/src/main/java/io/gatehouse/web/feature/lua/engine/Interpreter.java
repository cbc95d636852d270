package io.gatehouse.web.feature.lua.engine;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.exchange.Failures;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.JFunction;
import party.iroiro.luajava.lua54.Lua54Consts;
import party.iroiro.luajava.lua54.Lua54Natives;

/** A Lua state with the sandbox and one compiled script. It serves one run at a time. */
final class Interpreter implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Interpreter.class.getName());

    /** The functions of runs.lua stay at the bottom of the stack, and above them the globals of the present run. */
    private static final List<String> ENTRIES = List.of("explain", "begin", "clear", "metatable");

    private static final int EXPLAIN = 1;
    private static final int BEGIN = 2;
    private static final int CLEAR = 3;
    private static final int METATABLE = 4;
    private static final int GLOBALS = 5;

    private final LuaStack stack = new LuaStack();
    private final Lua54Natives c = stack.natives();
    private final long main = stack.thread();
    private final Handles handles = new Handles(c);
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
        ENTRIES.forEach(entry -> c.lua_getfield(main, 2, entry));
        c.lua_remove(main, 1);
        c.lua_remove(main, 1);
        for (Functions<?> kind : api.kinds()) {
            c.lua_pushvalue(main, METATABLE);
            stack.push(kind.name());
            stack.push(table(kind));
            stack.requireSuccess(c.lua_pcall(main, 2, 1, 0));
            handles.define(main, kind.name());
        }
        c.lua_pushnil(main);
    }

    private Map<String, JFunction> table(Functions<?> functions) {
        return functions.names().stream()
                .collect(Collectors.toMap(name -> name, name -> callback(functions.bind(name))));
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
        Refusal refusal = Failures.toRefusal(failure);
        LOG.log(refusal.status() == 500 ? Level.SEVERE : Level.FINE, "A call from a script failed.", failure);
        return refusal.reason();
    }

    void begin(Run next) {
        run = next;
        replaceGlobals(BEGIN);
    }

    void clear() {
        c.lua_pushnil(main);
        c.lua_replace(main, GLOBALS);
        replaceGlobals(CLEAR);
    }

    private void replaceGlobals(int entry) {
        c.lua_pushvalue(main, entry);
        stack.requireSuccess(c.lua_pcall(main, 0, 1, EXPLAIN));
        c.lua_replace(main, GLOBALS);
    }

    /** Pushes a global of the run; false if it is no function. */
    boolean pushFunction(String name) {
        stack.push(name);
        return c.lua_rawget(main, GLOBALS) == Lua54Consts.LUA_TFUNCTION;
    }

    @Nullable
    Object call(int arguments) {
        stack.requireSuccess(c.lua_pcall(main, arguments, 1, EXPLAIN));
        Object result = stack.read(-1);
        c.lua_pop(main, 1);
        return result;
    }

    Handles handles() {
        return handles;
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
