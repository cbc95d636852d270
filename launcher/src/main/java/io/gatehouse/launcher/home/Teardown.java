package io.gatehouse.launcher.home;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.locks.ReentrantLock;

/** Stops what has been started, the latest first: on SIGTERM, on Ctrl-C, and when told to. */
public final class Teardown {
    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private final PrintWriter err;
    private final int exitCode;
    private final Thread hook = new Thread(this::onSignal, "gatehouse-stop");
    private final ReentrantLock starting = new ReentrantLock(true);

    public interface Step<T> {
        T start() throws IOException;
    }

    /** {@code exitCode} is what the process ends with when a signal has stopped it cleanly. */
    public Teardown(PrintWriter err, int exitCode) {
        this.exitCode = exitCode;
        this.err = err;
        Runtime.getRuntime().addShutdownHook(hook);
    }

    /** A signal that comes meanwhile waits for the step, so that it cannot leave a process behind. */
    public <T extends AutoCloseable> T start(Step<T> step) throws IOException {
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
            Runtime.getRuntime().halt(stopAll() ? exitCode : 1);
        } finally {
            starting.unlock();
        }
    }

    public void now() {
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
