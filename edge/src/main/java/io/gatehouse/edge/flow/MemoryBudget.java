package io.gatehouse.edge.flow;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The memory that a set of connections may hold together. The fuller it is, the less each may buffer. Beyond its
 * capacity, those that have held the most for the longest are closed.
 */
public final class MemoryBudget {
    private static final int WIDE_WINDOW = 256 << 10;
    private static final int NARROW_WINDOW = 8 << 10;
    /** Closing one that holds less would gain nothing. */
    private static final int NEGLIGIBLE = 2 << 10;

    private final long capacity;
    private final AtomicLong used = new AtomicLong();
    private final Set<Account> holders = ConcurrentHashMap.newKeySet();
    private final Lock evicting = new ReentrantLock();
    private final LimitLog log;

    /** {@code whose} names the connections in the log. */
    public MemoryBudget(String whose, long capacity) {
        this.capacity = capacity;
        this.log = new LimitLog("The buffers of " + whose + " have reached " + (capacity >> 20)
                + " MB; the fullest connections are closed.");
    }

    /** How much one direction of one exchange may buffer just now. */
    public int window() {
        return used.get() < capacity / 4 ? WIDE_WINDOW : NARROW_WINDOW;
    }

    public long used() {
        return used.get();
    }

    /** {@code evict} must close what holds the memory, and may be called on any thread. */
    public Account open(Runnable evict) {
        return new Account(evict);
    }

    private void makeRoom() {
        if (!evicting.tryLock()) {
            return;
        }
        try {
            log.reached();
            record Ranked(Account account, double weight) {}
            long now = System.nanoTime();
            List<Ranked> ranked = holders.stream()
                    .map(account -> new Ranked(account, account.weight(now)))
                    .sorted(Comparator.comparingDouble(Ranked::weight).reversed())
                    .toList();
            for (int i = 0; i < ranked.size() && used.get() > capacity * 0.9; i++) {
                ranked.get(i).account.close();
                ranked.get(i).account.evict.run();
            }
        } finally {
            evicting.unlock();
        }
    }

    /** What one connection holds. */
    public final class Account implements AutoCloseable {
        private final Runnable evict;
        private long held;
        private long heldSince;
        private boolean listed;
        private boolean closed;

        private Account(Runnable evict) {
            this.evict = evict;
        }

        public int window() {
            return MemoryBudget.this.window();
        }

        /** A negative number gives back. */
        public void add(long bytes) {
            synchronized (this) {
                if (closed || bytes == 0) {
                    return;
                }
                if (held <= NEGLIGIBLE && held + bytes > NEGLIGIBLE) {
                    heldSince = System.nanoTime();
                    listed = listed || holders.add(this);
                }
                held += bytes;
            }
            if (used.addAndGet(bytes) > capacity && bytes > 0) {
                makeRoom();
            }
        }

        private synchronized double weight(long now) {
            return held <= NEGLIGIBLE ? 0 : (double) held * Math.max(1, now - heldSince);
        }

        @Override
        public synchronized void close() {
            closed = true;
            used.addAndGet(-held);
            held = 0;
            if (listed) {
                holders.remove(this);
            }
        }
    }
}
