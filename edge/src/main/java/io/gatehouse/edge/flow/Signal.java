package io.gatehouse.edge.flow;

import java.io.InterruptedIOException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Lets one party wait for an event loop, with its thread or with a callback. Either may be woken for nothing. */
final class Signal {
    private final AtomicReference<@Nullable Runnable> waiter = new AtomicReference<>();

    void when(BooleanSupplier ready, Runnable callback) {
        waiter.set(callback);
        if (ready.getAsBoolean()) {
            fire();
        }
    }

    /** False if the time ran out. */
    boolean await(BooleanSupplier ready, long nanos) throws InterruptedIOException {
        if (ready.getAsBoolean()) {
            return true;
        }
        Thread thread = Thread.currentThread();
        Runnable wake = () -> LockSupport.unpark(thread);
        long deadline = System.nanoTime() + nanos;
        try {
            for (waiter.set(wake); !ready.getAsBoolean(); waiter.set(wake)) {
                long left = deadline - System.nanoTime();
                if (left <= 0) {
                    return false;
                }
                LockSupport.parkNanos(this, left);
                if (thread.isInterrupted()) {
                    throw new InterruptedIOException();
                }
            }
            return true;
        } finally {
            waiter.compareAndSet(wake, null);
        }
    }

    void fire() {
        Runnable waiting = waiter.getAndSet(null);
        if (waiting != null) {
            waiting.run();
        }
    }
}
