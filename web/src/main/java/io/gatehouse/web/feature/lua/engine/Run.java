package io.gatehouse.web.feature.lua.engine;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One use of a script, such as for a request. Its hooks share globals, which no other run sees. */
public final class Run implements AutoCloseable {
    private static final int MAX_OBJECTS = 1000;

    private final Interpreter interpreter;
    private final Object context;
    private final Budget budget;
    private final Consumer<Interpreter> giveBack;
    private final List<ScriptObject> objects = new ArrayList<>(4);
    private @Nullable PatternCost rehearsal;
    private boolean failed;
    private boolean leftTraces;
    private boolean closed;

    Run(Interpreter interpreter, Object context, Limits limits, Consumer<Interpreter> giveBack) {
        this.interpreter = interpreter;
        this.context = context;
        this.budget = new Budget(limits);
        this.giveBack = giveBack;
    }

    void begin() {
        enter();
        interpreter.begin(this);
        leave();
    }

    /**
     * Calls a global function of the script. Any failure is a {@link ScriptError}, and so is every later call. The two
     * directions of a WebSocket call from different threads.
     */
    public synchronized @Nullable Object call(String hook, @Nullable Object... arguments) {
        enter();
        if (!interpreter.pushFunction(hook)) {
            throw new ScriptError("the script has no function '" + hook + "' any more");
        }
        for (Object argument : arguments) {
            push(argument);
        }
        Object result = interpreter.call(arguments.length);
        leave();
        return result;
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

    public synchronized boolean defines(String function) {
        enter();
        boolean defined = interpreter.pushFunction(function);
        stack().natives().lua_pop(stack().thread(), 1);
        leave();
        return defined;
    }

    /** The run counts as failed until it leaves Lua again in good order. */
    private void enter() {
        if (failed || closed) {
            throw new ScriptError("the script has been stopped");
        }
        failed = true;
        budget.beginCall();
    }

    private void leave() {
        budget.requireCredit();
        failed = false;
    }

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
        interpreter.handles().push(stack().thread(), object.kind(), number);
    }

    @Nullable
    ScriptObject objectAt(int index) {
        int number = interpreter.handles().numberAt(stack().thread(), index);
        return number < 0 ? null : objects.get(number);
    }

    LuaStack stack() {
        return interpreter.stack();
    }

    Budget budget() {
        return budget;
    }

    PatternCost rehearsal() {
        if (rehearsal == null) {
            rehearsal = new PatternCost(budget);
            leftTraces = true;
        }
        return rehearsal;
    }

    Object context() {
        return context;
    }

    /** The run has changed a library or taken much memory. Most do neither, and need no clearing up. */
    void noteTraces() {
        leftTraces = true;
    }

    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        try {
            if (leftTraces && !failed) {
                enter();
                interpreter.clear();
                leave();
            }
        } catch (ScriptError e) {
            failed = true;
        } finally {
            closed = true;
            // An idle state still refers to its last run.
            objects.clear();
            rehearsal = null;
            if (failed) {
                interpreter.spoil();
            }
            giveBack.accept(interpreter);
        }
    }
}
