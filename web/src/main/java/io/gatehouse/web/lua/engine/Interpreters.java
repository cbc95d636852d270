package io.gatehouse.web.lua.engine;

import io.gatehouse.web.http.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** The states of one script. They are made as they are needed, and some are kept for later runs. */
public final class Interpreters implements AutoCloseable {
    private static final int MAX_IDLE = 256;

    private final Script script;
    private final Api api;
    private final Semaphore places;
    private final Deque<Interpreter> idle = new ArrayDeque<>();
    private boolean closed;

    public Interpreters(Script script, Api api, int mostRuns) {
        this.script = script;
        this.api = api;
        this.places = new Semaphore(mostRuns);
    }

    /** Runs the script's top level. {@code context} is what the functions of modules are given. */
    public Run begin(Object context) {
        if (!places.tryAcquire()) {
            throw new Refusal(503, "Too many scripts are running. Please try again shortly.")
                    .withHeader("Retry-After", "5");
        }
        Run run = new Run(take(), context, script.limits(), this::giveBack);
        try {
            run.invoke(Interpreter.Entry.BEGIN, null);
            return run;
        } catch (RuntimeException e) {
            run.close();
            throw e;
        }
    }

    private Interpreter take() {
        try {
            Interpreter kept = pollIdle();
            return kept == null ? new Interpreter(script, api) : kept;
        } catch (RuntimeException e) {
            places.release();
            throw e;
        }
    }

    private synchronized @Nullable Interpreter pollIdle() {
        return idle.poll();
    }

    private void giveBack(Interpreter used) {
        places.release();
        if (used.isSpoilt() || !keep(used)) {
            used.close();
        }
    }

    /** The latest is used first, because it is still in the processor's cache. */
    private synchronized boolean keep(Interpreter used) {
        return !closed && idle.size() < MAX_IDLE && idle.offerFirst(used);
    }

    /** A run that is under way closes its own state. */
    @Override
    public synchronized void close() {
        closed = true;
        idle.forEach(Interpreter::close);
        idle.clear();
    }
}
