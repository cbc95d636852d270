package io.gatehouse.persistence.session;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;

/** Tells whether a session may have changed since some moment, so that a slow read never replaces newer knowledge. */
final class ChangeClock {
    private static final int STRIPES = 4096;

    private final AtomicLong ticks = new AtomicLong();
    private final AtomicLongArray lastChange = new AtomicLongArray(STRIPES);
    private final AtomicLong lastChangeOfAll = new AtomicLong();

    long now() {
        return ticks.get();
    }

    void changed(String id) {
        lastChange.accumulateAndGet(stripe(id), ticks.incrementAndGet(), Math::max);
    }

    void allChanged() {
        lastChangeOfAll.accumulateAndGet(ticks.incrementAndGet(), Math::max);
    }

    boolean unchangedSince(String id, long moment) {
        return lastChange.get(stripe(id)) <= moment && lastChangeOfAll.get() <= moment;
    }

    private static int stripe(String id) {
        return Math.floorMod(id.hashCode(), STRIPES);
    }
}
