package io.gatehouse.realm.password;

import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Lets only as many passwords be hashed at once as there are processors, so that logins cannot starve all else. */
public final class HashingGate {
    private static final int MAX_WAITING = 64;
    private static final int PATIENCE_SECONDS = 10;
    private static final Semaphore PROCESSORS =
            new Semaphore(Runtime.getRuntime().availableProcessors(), true);

    /** Too many logins are under way. */
    public static final class BusyException extends RuntimeException {
        private static final long serialVersionUID = 1L;
    }

    private HashingGate() {}

    public static <T> T pass(Supplier<T> work) {
        try {
            if (PROCESSORS.getQueueLength() >= MAX_WAITING
                    || !PROCESSORS.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                throw new BusyException();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new BusyException();
        }
        try {
            return work.get();
        } finally {
            PROCESSORS.release();
        }
    }
}
