package io.gatehouse.web.lua.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import party.iroiro.luajava.lua54.Lua54Consts;
import party.iroiro.luajava.lua54.Lua54Natives;

/** One use of a script, such as for a request. Its hooks share globals, which no other run sees. */
public final class Run implements AutoCloseable {
    private static final int MAX_OBJECTS = 1000;

    private final Interpreter interpreter;
    private final Object context;
    private final Budget budget;
    private final PatternRehearsal rehearsal;
    private final Consumer<Interpreter> giveBack;
    private final List<ScriptObject> objects = new ArrayList<>(4);
    private boolean failed;
    private boolean closed;

    Run(Interpreter interpreter, Object context, Limits limits, Consumer<Interpreter> giveBack) {
        this.interpreter = interpreter;
        this.context = context;
        this.budget = new Budget(limits);
        this.rehearsal = new PatternRehearsal(budget);
        this.giveBack = giveBack;
    }

    /** Calls a global function of the script. Any failure is a {@link ScriptError}, and so is every later call. */
    public @Nullable Object call(String hook, @Nullable Object... arguments) {
        return invoke(Interpreter.Entry.CALL, hook, arguments);
    }

    /** Like {@link #call}, for a function that returns bytes or nil. */
    public synchronized @Nullable String callForBytes(String hook, @Nullable Object... arguments) {
        Object result = call(hook, arguments);
        if (result == null || result instanceof String) {
            return (String) result;
        }
        failed = true;
        throw new ScriptError("'" + hook + "' must return a string or nil, not a " + Arguments.typeOf(result));
    }

    public boolean defines(String function) {
        return Boolean.TRUE.equals(invoke(Interpreter.Entry.DEFINES, function));
    }

    /** The two directions of a WebSocket call from different threads. */
    synchronized @Nullable Object invoke(
            Interpreter.Entry entry, @Nullable String name, @Nullable Object... arguments) {
        if (failed || closed) {
            throw new ScriptError("the script has been stopped");
        }
        failed = true;
        budget.beginCall();
        Object result = interpreter.enter(
                entry,
                this,
                () -> {
                    push(name);
                    for (Object argument : arguments) {
                        push(argument);
                    }
                },
                1 + arguments.length);
        budget.requireCredit();
        failed = false;
        return result;
    }

    /** In Lua an object is a table with its number in this run. A forged number finds only the run's own objects. */
    void push(@Nullable Object value) {
        if (!(value instanceof ScriptObject object)) {
            stack().push(value);
            return;
        }
        int number = objects.indexOf(object);
        if (number < 0) {
            if (objects.size() == MAX_OBJECTS) {
                throw new ScriptError("the script has made more than " + MAX_OBJECTS + " objects of the gateway");
            }
            number = objects.size();
            objects.add(object);
        }
        interpreter.pushObject(object.kind(), number + 1);
    }

    @Nullable
    ScriptObject objectAt(int index) {
        Lua54Natives c = stack().natives();
        long thread = stack().thread();
        if (c.lua_type(thread, index) != Lua54Consts.LUA_TTABLE) {
            return null;
        }
        c.luaJ_rawgeti(thread, index, 1);
        long number = c.lua_tointeger(thread, -1);
        c.lua_pop(thread, 1);
        return number < 1 || number > objects.size() ? null : objects.get((int) number - 1);
    }

    LuaStack stack() {
        return interpreter.stack();
    }

    Budget budget() {
        return budget;
    }

    PatternRehearsal rehearsal() {
        return rehearsal;
    }

    Object context() {
        return context;
    }

    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        try {
            invoke(Interpreter.Entry.FINISH, null);
        } catch (ScriptError e) {
            interpreter.spoil();
        } finally {
            closed = true;
            // An idle state still refers to its last run.
            objects.clear();
            rehearsal.forgetSubject();
            giveBack.accept(interpreter);
        }
    }
}
