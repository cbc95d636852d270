package io.gatehouse.edge.flow;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;

/** Says that a limit has been reached, at most every ten seconds, so that a flood cannot fill the log. */
public final class LimitLog {
    private static final Logger LOG = Logger.getLogger(LimitLog.class.getName());
    private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final String message;
    private final AtomicLong next = new AtomicLong(System.nanoTime());

    public LimitLog(String message) {
        this.message = message;
    }

    public void reached() {
        reached("");
    }

    /** {@code address} is an IP address, or empty. */
    public void reached(String address) {
        long due = next.get();
        long now = System.nanoTime();
        if (now - due >= 0 && next.compareAndSet(due, now + PAUSE_NANOS)) {
            LOG.warning(address.isEmpty() ? message : message + " The latest came from " + address + ".");
        }
    }
}
