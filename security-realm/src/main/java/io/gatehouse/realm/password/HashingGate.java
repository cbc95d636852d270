package io.gatehouse.realm.password;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Keeps logins from starving all else: the hashes that run at once take at most an eighth of the heap, and one
 * processor each. One that runs alone may take twice as much, as Django's do. An instance is a place in the queue for that, and must be closed.
 */
public final class HashingGate implements AutoCloseable {
    private static final int HEAP_SHARE = 8;
    private static final int MAX_WAITING = 64;
    private static final int PATIENCE_SECONDS = 10;
    private static final long HEAP_STEP_MB = 64;
    /** Rounded up, because collectors report less than -Xmx. */
    private static final long HEAP_MB = roundedUp(Runtime.getRuntime().maxMemory() >> 20);

    private static final int BUDGET_KB =
            (int) Math.min(Integer.MAX_VALUE, Math.max(Argon2id.MEMORY_KB, HEAP_MB * 1024 / HEAP_SHARE));
    /** What any check counts as. It has room for replacing an old hash, and limits the checks to the processors. */
    private static final int SMALLEST_KB =
            Math.max(Argon2id.MEMORY_KB, BUDGET_KB / Runtime.getRuntime().availableProcessors());

    private static final Semaphore PLACES = new Semaphore(BUDGET_KB / SMALLEST_KB + MAX_WAITING);
    private static final Semaphore MEMORY = new Semaphore(BUDGET_KB, true);

    /** Too many logins are under way. */
    public static final class BusyException extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private HashingGate() {}

    /** Refuses at once if the queue is full. */
    public static HashingGate enter() {
        if (!PLACES.tryAcquire()) {
            throw new BusyException();
        }
        return new HashingGate();
    }

    /** For work that needs no more memory than one of our own hashes. */
    public static <T> T pass(Supplier<T> work) {
        try (HashingGate place = enter()) {
            return place.run(0, work);
        }
    }

    /** Waits until the memory is free. It must {@link #fits fit}. */
    public <T> T run(long memoryKb, Supplier<T> work) {
        int share = (int) Math.min(BUDGET_KB, Math.max(memoryKb, SMALLEST_KB));
        try {
            if (!MEMORY.tryAcquire(share, PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                throw new BusyException();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new BusyException();
        }
        try {
            return work.get();
        } finally {
            MEMORY.release(share);
        }
    }

    @Override
    public void close() {
        PLACES.release();
    }

    static boolean fits(long memoryKb) {
        return memoryKb <= 2L * BUDGET_KB;
    }

    /** A heap on which such a hash fits. */
    static long heapMbFor(long memoryKb) {
        return roundedUp((memoryKb * HEAP_SHARE / 2 + 1023) / 1024);
    }

    private static long roundedUp(long megabytes) {
        return (megabytes + HEAP_STEP_MB - 1) / HEAP_STEP_MB * HEAP_STEP_MB;
    }
}
