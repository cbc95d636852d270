package io.gatehouse.web.feature.cache;

import io.gatehouse.persistence.cache.InvalidationLog;
import io.gatehouse.persistence.cache.InvalidationLog.Invalidation;
import java.util.HashSet;
import java.util.Set;

/**
 * The URLs that the other nodes have yet to hear of. Only hashes are kept: they are small and hold no secret of a query,
 * and a collision merely drops one entry too many. Beyond the limit, the others are told to drop everything.
 */
final class ChangedUrls {
    private Set<Integer> hashes = new HashSet<>();

    synchronized void add(int hash) {
        // One more than the limit marks the overflow.
        if (hashes.size() <= InvalidationLog.MAX_URLS) {
            hashes.add(hash);
        }
    }

    /** If it throws, they wait for the next time. */
    void sendTo(InvalidationLog log, long now, long origin) {
        Set<Integer> taken = take();
        try {
            if (taken.size() > InvalidationLog.MAX_URLS) {
                log.add(new Invalidation(now, origin, "*", Set.of()));
            } else if (!taken.isEmpty()) {
                log.add(new Invalidation(now, origin, "", taken));
            }
        } catch (RuntimeException e) {
            taken.forEach(this::add);
            throw e;
        }
    }

    private synchronized Set<Integer> take() {
        Set<Integer> taken = hashes;
        hashes = new HashSet<>();
        return taken;
    }
}
