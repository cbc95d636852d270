package io.gatehouse.web.feature.cache;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.persistence.cache.InvalidationLog;
import io.gatehouse.persistence.cache.InvalidationLog.Invalidation;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.security.SecureRandom;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ToLongFunction;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * All caches of this node. Four times a second it writes what requests have changed here to the invalidation log, and
 * applies what others have written. So it needs no notifications, and a flood of requests makes no more statements.
 */
final class NodeCaches implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(NodeCaches.class.getName());
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(250);

    private final Set<ResponseCache> caches = ConcurrentHashMap.newKeySet();
    private final Map<ResponseCache, Lifetimes> lifetimes = new ConcurrentHashMap<>();
    private final ChangedUrls unsent = new ChangedUrls();
    private final long origin = new SecureRandom().nextLong() | 1;
    private final InvalidationLog log;
    private final Clock clock;
    private final Thread thread = new Thread(this::run, "gatehouse-cache-invalidation");
    private volatile boolean closed;
    private long applied;
    private long lastExpiry;

    NodeCaches(ConnectionPool pool, Clock clock) {
        this.log = new InvalidationLog(pool);
        this.clock = clock;
        try {
            applied = log.lastNumber();
        } catch (StoreUnavailableException e) {
            LOG.log(Level.FINE, "The whole invalidation log will be applied.", e);
        }
        thread.setDaemon(true);
        thread.start();
    }

    ResponseCache add(ResponseCache cache) {
        caches.removeIf(ResponseCache::isClosed);
        caches.add(cache);
        if (cache.counts().entries() > 0) {
            catchUp(cache);
        }
        return cache;
    }

    /** For what a cache has found in its folder. It was following the log at least until it stored its last entry. */
    private void catchUp(ResponseCache cache) {
        try {
            List<InvalidationLog.Entry> page = log.after(0);
            if (!page.isEmpty() && page.get(0).number() > 1 && madeAt(page.get(0)) > cache.lastFetchedAt()) {
                cache.removeFetchedUntil(any -> Long.MAX_VALUE);
                return;
            }
            for (; !page.isEmpty(); page = log.after(lastNumber(page))) {
                apply(page, cache, NodeCaches::madeAt);
            }
        } catch (StoreUnavailableException e) {
            cache.removeFetchedUntil(any -> Long.MAX_VALUE);
        }
    }

    /** Here at once, and on the other nodes after the next round. */
    void invalidate(String url) {
        caches.forEach(cache -> cache.invalidate(url));
        unsent.add(url.hashCode());
    }

    /** Has the cache's expired entries deleted, once a second. */
    ResponseCache expiring(ResponseCache cache, Lifetimes rules) {
        lifetimes.put(cache, rules);
        return cache;
    }

    private void expire() {
        long now = clock.millis();
        if (Math.abs(now - lastExpiry) >= 1000) {
            lastExpiry = now;
            lifetimes.keySet().removeIf(ResponseCache::isClosed);
            lifetimes.forEach((cache, rules) -> cache.removeAll(entry -> rules.isOver(entry, now)));
        }
    }

    private void run() {
        boolean last = false;
        while (!last) {
            LockSupport.parkNanos(ROUND_NANOS);
            last = closed;
            attempt(this::expire);
            attempt(() -> unsent.sendTo(log, clock.millis(), origin));
            if (!last) {
                attempt(this::receive);
            }
        }
    }

    private static void attempt(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            LOG.log(
                    e instanceof StoreUnavailableException ? Level.FINE : Level.SEVERE,
                    "Cache invalidations wait for the next round.",
                    e);
        }
    }

    private void receive() {
        long latest = log.lastNumber();
        while (applied != latest) {
            List<InvalidationLog.Entry> page = log.after(applied);
            if (page.isEmpty() || page.get(0).number() != applied + 1) {
                // What this node has missed is no longer known, or the database has gone back in time.
                caches.forEach(cache -> cache.removeFetchedUntil(any -> Long.MAX_VALUE));
                applied = latest;
            } else {
                List<InvalidationLog.Entry> ofOthers = page.stream()
                        .filter(entry -> entry.invalidation().origin() != origin)
                        .toList();
                caches.forEach(cache -> apply(ofOthers, cache, any -> Long.MAX_VALUE));
                applied = lastNumber(page);
                latest = Math.max(latest, applied);
            }
        }
    }

    private static void apply(
            List<InvalidationLog.Entry> entries,
            ResponseCache cache,
            ToLongFunction<InvalidationLog.Entry> fetchedUntil) {
        Map<Integer, Long> byHash = new HashMap<>();
        for (InvalidationLog.Entry entry : entries) {
            Invalidation invalidation = entry.invalidation();
            long until = fetchedUntil.applyAsLong(entry);
            invalidation.urlHashes().forEach(hash -> byHash.merge(hash, until, Math::max));
            if (!invalidation.purge().isEmpty()) {
                purge(invalidation.purge(), cache, until);
            }
        }
        if (!byHash.isEmpty()) {
            cache.removeFetchedUntil(url -> byHash.getOrDefault(url.hashCode(), ResponseCache.SPARED));
        }
    }

    private static void purge(String text, ResponseCache cache, long until) {
        try {
            Purge purge = Purge.parse(text);
            cache.removeFetchedUntil(url -> purge.covers(url) ? until : ResponseCache.SPARED);
        } catch (InvalidValueException e) {
            LOG.warning("A purge is ignored: " + e.reason() + ".");
        }
    }

    private static long madeAt(InvalidationLog.Entry entry) {
        return entry.invalidation().madeAt();
    }

    private static long lastNumber(List<InvalidationLog.Entry> page) {
        return page.get(page.size() - 1).number();
    }

    /** Gives the last round a moment to send what is left. */
    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
        try {
            thread.join(2000);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
