package io.gatehouse.web.feature.lua.engine;

import io.gatehouse.http.Refusal;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** The states of one script. They are made as they are needed, and some are kept for later runs. */
public final class Interpreters implements AutoCloseable {
    private static final int MAX_IDLE = 256;

    private final Script script;
    private final Api api;
    private final int mostRuns;
    private final Deque<Interpreter> idle = new ArrayDeque<>();
    private int runs;
    private boolean closed;

    public Interpreters(Script script, Api api, int mostRuns) {
        this.script = script;
        this.api = api;
        this.mostRuns = mostRuns;
    }

    /** Runs the script's top level. {@code context} is what the functions of modules are given. */
    public Run begin(Object context) {
        Interpreter kept = take();
        Run run = new Run(kept == null ? make() : kept, context, script.limits(), this::giveBack);
        try {
            run.begin();
            return run;
        } catch (RuntimeException e) {
            run.close();
            throw e;
        }
    }

    private synchronized @Nullable Interpreter take() {
        if (runs == mostRuns) {
            throw new Refusal(503, "Too many scripts are running. Please try again shortly.")
                    .withHeader("Retry-After", "5");
        }
        runs++;
        return idle.poll();
    }

    private Interpreter make() {
        try {
            return new Interpreter(script, api);
        } catch (RuntimeException e) {
            synchronized (this) {
                runs--;
            }
            throw e;
        }
    }

    private void giveBack(Interpreter used) {
        if (!keep(used)) {
            used.close();
        }
    }

    /** The latest is used first, because it is still in the processor's cache. */
    private synchronized boolean keep(Interpreter used) {
        runs--;
        return !closed && !used.isSpoilt() && idle.size() < MAX_IDLE && idle.offerFirst(used);
    }

    /** A run that is under way closes its own state. */
    @Override
    public synchronized void close() {
        closed = true;
        idle.forEach(Interpreter::close);
        idle.clear();
    }
}
