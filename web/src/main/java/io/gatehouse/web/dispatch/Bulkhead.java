package io.gatehouse.web.dispatch;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps one slow back end from taking all worker threads. A connector gets another thread only while it holds fewer
 * than are free, so the first to hang stops at half of them, the second at a quarter, and so on. Requests beyond that
 * wait without a thread.
 */
final class Bulkhead {
    static final int MAX_WAITING = 4096;

    private static final class Lane {
        int running;
        final Set<Runnable> waiting = new LinkedHashSet<>();
    }

    private final Map<String, Lane> lanes = new HashMap<>();
    private final Set<Lane> queued = new LinkedHashSet<>();
    private int free;

    Bulkhead(int threads) {
        free = threads;
    }

    synchronized boolean tryTake(String connector) {
        Lane lane = lane(connector);
        return lane.waiting.isEmpty() && take(lane);
    }

    /** Runs {@code admitted} once a thread has been taken for it. False if too many are waiting. */
    boolean await(String connector, Runnable admitted) {
        synchronized (this) {
            Lane lane = lane(connector);
            if (lane.waiting.size() >= MAX_WAITING) {
                return false;
            }
            lane.waiting.add(admitted);
            queued.add(lane);
        }
        admitWaiting();
        return true;
    }

    /** False if it has been admitted in the meantime. */
    synchronized boolean withdraw(String connector, Runnable admitted) {
        return lane(connector).waiting.remove(admitted);
    }

    void giveBack(String connector) {
        synchronized (this) {
            lane(connector).running--;
            free++;
            if (queued.isEmpty()) {
                return;
            }
        }
        admitWaiting();
    }

    private void admitWaiting() {
        List<Runnable> admitted = new ArrayList<>();
        synchronized (this) {
            for (Lane lane : queued) {
                for (Iterator<Runnable> next = lane.waiting.iterator(); next.hasNext() && take(lane); next.remove()) {
                    admitted.add(next.next());
                }
            }
            queued.removeIf(lane -> lane.waiting.isEmpty());
        }
        admitted.forEach(Runnable::run);
    }

    private boolean take(Lane lane) {
        // The last thread is never given away, so that the gateway can always answer something.
        boolean allowed = lane.running < free && free > 1;
        if (allowed) {
            lane.running++;
            free--;
        }
        return allowed;
    }

    private Lane lane(String connector) {
        return lanes.computeIfAbsent(connector, any -> new Lane());
    }
}
