package io.gatehouse.web.core.component;

import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Runs notices in the background, and bounds the memory of those that are not done. */
final class NoticeQueue {
    private static final int THREADS = 8;

    private final ThreadPoolExecutor executor = new ThreadPoolExecutor(
            THREADS, THREADS, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), Threads.named("session-end"));
    private final long capacity;
    private long held;

    /** {@code capacity} is in bytes. */
    NoticeQueue(long capacity) {
        this.capacity = capacity;
        executor.allowCoreThreadTimeOut(true);
    }

    /** False if there is no room, or the queue has stopped. */
    synchronized boolean offer(Runnable notice, long bytes) {
        if (held + bytes > capacity) {
            return false;
        }
        try {
            executor.execute(() -> run(notice, bytes));
        } catch (RejectedExecutionException e) {
            return false;
        }
        held += bytes;
        return true;
    }

    private void run(Runnable notice, long bytes) {
        try {
            notice.run();
        } finally {
            release(bytes);
        }
    }

    private synchronized void release(long bytes) {
        held -= bytes;
        notifyAll();
    }

    /** Waits until no more than so many bytes are held, or the time is up. */
    synchronized void awaitAtMost(long bytes, Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            for (long left = patience.toNanos(); held > bytes && left > 0; left = deadline - System.nanoTime()) {
                TimeUnit.NANOSECONDS.timedWait(this, left);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** Returns how many notices never ran. */
    int stop() {
        return executor.shutdownNow().size();
    }
}
