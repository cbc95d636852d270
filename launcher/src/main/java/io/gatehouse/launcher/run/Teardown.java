package io.gatehouse.launcher.run;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.locks.ReentrantLock;

/** Stops what has been started, the latest first: on SIGTERM, on Ctrl-C, and when the start fails half-way. */
final class Teardown {
    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private final PrintWriter err;
    private final Thread hook = new Thread(this::onSignal, "gatehouse-stop");
    private final ReentrantLock starting = new ReentrantLock(true);

    interface Step<T> {
        T start() throws IOException;
    }

    Teardown(PrintWriter err) {
        this.err = err;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** A signal that comes meanwhile waits for the step, so that it cannot leave a process behind. */
    <T extends AutoCloseable> T start(Step<T> step) throws IOException {
        starting.lock();
        try {
            T resource = step.start();
            started.push(resource);
            return resource;
        } finally {
            starting.unlock();
        }
    }

    private void onSignal() {
        starting.lock();
        try {
            err.println("Stopping.");
            // The runtime would report the signal as a failure.
            Runtime.getRuntime().halt(stopAll() ? 0 : 1);
        } finally {
            starting.unlock();
        }
    }

    void afterFailure() {
        try {
            Runtime.getRuntime().removeShutdownHook(hook);
        } catch (IllegalStateException alreadyStopping) {
            return;
        }
        stopAll();
    }

    private boolean stopAll() {
        boolean clean = true;
        while (!started.isEmpty()) {
            try {
                started.pop().close();
            } catch (Exception e) {
                err.println("gatehouse: " + e.getMessage());
                clean = false;
            }
        }
        return clean;
    }
}
