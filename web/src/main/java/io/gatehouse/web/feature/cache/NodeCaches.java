package io.gatehouse.web.feature.cache;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Logger;

/** All caches of this node. Purges and invalidations reach each of them. */
final class NodeCaches implements ChangeFeed.Listener, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(NodeCaches.class.getName());

    private final Set<ResponseCache> caches = ConcurrentHashMap.newKeySet();
    private final ConnectionPool pool;
    private final ChangeFeed feed;

    NodeCaches(ConnectionPool pool) {
        this.pool = pool;
        this.feed = new ChangeFeed(pool.address(), Purge.CHANNEL);
        feed.subscribe(this);
    }

    ResponseCache add(ResponseCache cache) {
        caches.removeIf(ResponseCache::isClosed);
        caches.add(cache);
        if (cache.counts().entries() > 0) {
            cache.removeFetchedUntil(lastPurge());
        }
        return cache;
    }

    void invalidate(String url) {
        caches.forEach(cache -> cache.invalidate(url));
    }

    @Override
    public void changed(String purge) {
        try {
            // The feed tries itself out with an empty message.
            if (!purge.isEmpty()) {
                Purge order = Purge.parse(purge);
                caches.forEach(cache -> cache.purge(order));
            }
        } catch (InvalidValueException e) {
            LOG.warning("A purge is ignored: " + e.reason() + ".");
        }
    }

    /** What a missed purge was about is not known, so everything older goes. */
    @Override
    public void missedChanges() {
        long time = lastPurge();
        caches.forEach(cache -> cache.removeFetchedUntil(time));
    }

    private long lastPurge() {
        try {
            return Purge.lastTime(pool);
        } catch (StoreUnavailableException e) {
            return Long.MAX_VALUE;
        }
    }

    @Override
    public void close() {
        feed.close();
    }
}
