package io.gatehouse.web.dispatch;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.LongSupplier;

/**
 * Keeps one slow servlet from taking all worker threads. It gets another thread only while it holds fewer than are
 * free, so the first to hang stops at half of them, the second at a quarter, and so on. Requests beyond that wait
 * without a thread, within a budget of memory.
 */
final class Bulkhead {
    private static final int MAX_WAITING = 4096;
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    /** Waiting is pointless where no request has ended for so long. */
    private static final Duration STUCK_AFTER = Duration.ofSeconds(5);

    /** Exactly one of its methods is called, unless it is withdrawn. */
    interface Waiter {
        /** The memory that it holds. */
        long bytes();

        /** A thread has been taken for it. */
        void admitted();

        void refused();
    }

    private static final class Lane {
        int running;
        long lastMove;
        /** With the time at which each came. */
        final Map<Waiter, Long> waiting = new LinkedHashMap<>();
    }

    private final Map<String, Lane> lanes = new HashMap<>();
    private final Set<Lane> queued = new LinkedHashSet<>();
    private final LongSupplier nanoTime;
    private int free;
    private long room;

    /** {@code room} is the memory for all waiting requests together. */
    Bulkhead(int threads, long room, LongSupplier nanoTime) {
        this.free = threads;
        this.room = room;
        this.nanoTime = nanoTime;
    }

    synchronized boolean tryTake(String servlet) {
        Lane lane = lane(servlet);
        return lane.waiting.isEmpty() && take(lane);
    }

    void await(String servlet, Waiter waiter) {
        if (enqueue(servlet, waiter)) {
            admitWaiting();
        } else {
            waiter.refused();
        }
    }

    private synchronized boolean enqueue(String servlet, Waiter waiter) {
        Lane lane = lane(servlet);
        if (lane.waiting.size() >= MAX_WAITING || waiter.bytes() > room || isStuck(lane)) {
            return false;
        }
        room -= waiter.bytes();
        lane.waiting.put(waiter, nanoTime.getAsLong());
        queued.add(lane);
        return true;
    }

    synchronized void withdraw(String servlet, Waiter waiter) {
        if (lane(servlet).waiting.remove(waiter) != null) {
            room += waiter.bytes();
        }
    }

    void giveBack(String servlet) {
        synchronized (this) {
            Lane lane = lane(servlet);
            lane.running--;
            lane.lastMove = nanoTime.getAsLong();
            free++;
            if (queued.isEmpty()) {
                return;
            }
        }
        admitWaiting();
    }

    private void admitWaiting() {
        dequeue((lane, since) -> take(lane)).forEach(Waiter::admitted);
    }

    /** To be called about once a second. */
    void refuseOverdue() {
        dequeue((lane, since) -> isStuck(lane) || nanoTime.getAsLong() - since > PATIENCE.toNanos())
                .forEach(Waiter::refused);
    }

    /** Takes the first waiters out of each lane, for as long as the test holds. */
    private synchronized List<Waiter> dequeue(BiPredicate<Lane, Long> test) {
        List<Waiter> taken = new ArrayList<>();
        for (Lane lane : queued) {
            for (Iterator<Map.Entry<Waiter, Long>> waiters =
                            lane.waiting.entrySet().iterator();
                    waiters.hasNext();
                    waiters.remove()) {
                Map.Entry<Waiter, Long> next = waiters.next();
                if (!test.test(lane, next.getValue())) {
                    break;
                }
                taken.add(next.getKey());
                room += next.getKey().bytes();
            }
        }
        queued.removeIf(lane -> lane.waiting.isEmpty());
        return taken;
    }

    private boolean isStuck(Lane lane) {
        return lane.running > 0 && nanoTime.getAsLong() - lane.lastMove > STUCK_AFTER.toNanos();
    }

    private boolean take(Lane lane) {
        // The last thread is never given away, so that the gateway can always answer something.
        boolean allowed = lane.running < free && free > 1;
        if (allowed) {
            lane.running++;
            lane.lastMove = nanoTime.getAsLong();
            free--;
        }
        return allowed;
    }

    private Lane lane(String servlet) {
        return lanes.computeIfAbsent(servlet, any -> new Lane());
    }
}
