package io.gatehouse.web.feature.cache;

import io.gatehouse.ejb.running.RunningGateway.CacheUse;
import io.gatehouse.web.core.console.CacheStatus;
import java.io.IOException;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.logging.Level;
import java.util.logging.Logger;

/** One CacheFilter's responses. It lives on across reloads that leave the filter's settings alone. */
final class ResponseCache implements CacheStatus, AutoCloseable {
    static final long SPARED = Long.MIN_VALUE;

    private static final Logger LOG = Logger.getLogger(ResponseCache.class.getName());

    private final String name;
    private final BodyStore bodies;
    private final EntryIndex index;
    private final PendingFetches pendingFetches = new PendingFetches();
    private final Set<Claim> claims = ConcurrentHashMap.newKeySet();
    private final LongAdder hits = new LongAdder();
    private final LongAdder misses = new LongAdder();
    private final AtomicBoolean failing = new AtomicBoolean();
    private volatile boolean closed;

    ResponseCache(String name, BodyStore bodies, int maxEntries) {
        this.name = name;
        this.bodies = bodies;
        this.index = new EntryIndex(maxEntries, Runtime.getRuntime().maxMemory() / 4, bodies.isInMemory());
        try {
            bodies.inherit().forEach(item -> index.add(item, () -> false));
        } catch (IOException e) {
            throw new IllegalStateException("Its folder cannot be used: " + e, e);
        }
    }

    /** The right to store what is being fetched. It lapses if the URL is purged meanwhile: the response may be the old one. */
    final class Claim implements AutoCloseable {
        private final String url;
        private volatile boolean lapsed;

        private Claim(String url) {
            this.url = url;
        }

        /** A full disk costs only the entry. */
        void store(Entry entry, Content body) {
            try {
                index.add(bodies.put(entry, body), () -> lapsed || closed);
                failing.set(false);
            } catch (IOException e) {
                LOG.log(failing.getAndSet(true) ? Level.FINE : Level.WARNING, "'" + name + "' cannot store: " + e);
            }
        }

        @Override
        public void close() {
            claims.remove(this);
        }
    }

    Claim claim(String url) {
        Claim claim = new Claim(url);
        claims.add(claim);
        return claim;
    }

    List<BodyStore.Item> variants(String url) {
        return index.variants(url);
    }

    /** Nothing if the body is damaged or gone, and then the entry goes too. */
    Optional<Content> open(BodyStore.Item item) {
        try {
            return Optional.of(item.open());
        } catch (IOException e) {
            LOG.fine(() -> "'" + name + "' drops an entry: " + e);
            remove(item);
            return Optional.empty();
        }
    }

    void remove(BodyStore.Item item) {
        index.remove(item.entry().url(), item::equals);
    }

    /** Removes every variant. */
    void invalidate(String url) {
        lapse(url::equals);
        index.remove(url, any -> true);
    }

    /** On this node only; {@link Purge#announce} reaches all. */
    public void purge(Purge purge) {
        removeFetchedUntil(url -> purge.covers(url) ? Long.MAX_VALUE : SPARED);
    }

    /** {@code millis} gives each URL a time, or {@link #SPARED}. */
    void removeFetchedUntil(ToLongFunction<String> millis) {
        lapse(url -> millis.applyAsLong(url) != SPARED);
        for (String url : index.urls()) {
            long until = millis.applyAsLong(url);
            if (until != SPARED) {
                index.remove(url, item -> item.entry().fetchedAt() <= until);
            }
        }
    }

    void removeAll(Predicate<Entry> over) {
        index.items().filter(item -> over.test(item.entry())).toList().forEach(this::remove);
    }

    long lastFetchedAt() {
        return index.items().mapToLong(item -> item.entry().fetchedAt()).max().orElse(0);
    }

    private void lapse(Predicate<String> urls) {
        for (Claim claim : claims) {
            if (urls.test(claim.url)) {
                claim.lapsed = true;
                // Its entry may be on the way in, where the walk over the index would not see it yet.
                index.remove(claim.url, any -> true);
            }
        }
    }

    PendingFetches pendingFetches() {
        return pendingFetches;
    }

    void count(boolean hit) {
        (hit ? hits : misses).increment();
    }

    @Override
    public CacheUse counts() {
        LongSummaryStatistics sizes =
                index.items().mapToLong(BodyStore.Item::length).summaryStatistics();
        return new CacheUse(name, hits.sum(), misses.sum(), sizes.getCount(), sizes.getSum());
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public void close() {
        closed = true;
    }
}
