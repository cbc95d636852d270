package io.gatehouse.persistence.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.persistence.database.ChangeFeed;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Answers look-ups from memory for as long as the change feed vouches that nothing was missed. */
public final class NearCache implements SessionStore, ChangeFeed.Listener {
    /** Rows that someone changes by hand, without a notification, are seen after this time. */
    private static final Duration LONGEST_STAY = Duration.ofSeconds(60);

    private static final int BYTES_PER_UNIT = 4096;

    /** Only {@code key} is known to lead to this state of the session. */
    private record Entry(StoredSession session, @Nullable String key) {
        int units() {
            return 1 + (int) (session.characters() / BYTES_PER_UNIT);
        }
    }

    private final SessionStore store;
    private final ChangeFeed feed;
    private final StoreEnvironment environment;
    private final ChangeClock changes = new ChangeClock();
    private final Cache<String, Entry> entries;
    private final Cache<String, String> idsByKey;

    /** A session counts once against {@code capacity} for every 4 KB that it holds. */
    public NearCache(SessionStore store, ChangeFeed feed, int capacity, StoreEnvironment environment) {
        this.store = store;
        this.feed = feed;
        this.environment = environment;
        this.entries = Caffeine.newBuilder()
                .executor(Runnable::run)
                .expireAfterWrite(LONGEST_STAY)
                .maximumWeight(capacity)
                .weigher((String id, Entry entry) -> entry.units())
                .build();
        this.idsByKey = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(capacity)
                .build();
        feed.subscribe(this);
    }

    public ChangeFeed feed() {
        return feed;
    }

    @Override
    public Optional<StoredSession> findByKey(String key) {
        String id = idsByKey.getIfPresent(key);
        Entry entry = id == null ? null : usable(id);
        return entry != null && key.equals(entry.key)
                ? Optional.of(entry.session)
                : load(() -> store.findByKey(key), key);
    }

    @Override
    public Optional<StoredSession> findById(String id) {
        Entry entry = usable(id);
        return entry != null ? Optional.of(entry.session) : load(() -> store.findById(id), null);
    }

    private @Nullable Entry usable(String id) {
        Entry entry = feed.isCurrent() ? entries.getIfPresent(id) : null;
        return entry == null || entry.session.isExpired(environment.now()) ? null : entry;
    }

    private Optional<StoredSession> load(Supplier<Optional<StoredSession>> lookUp, @Nullable String key) {
        long before = changes.now();
        Optional<StoredSession> found = lookUp.get();
        found.ifPresent(session -> {
            entries.asMap()
                    .compute(
                            session.id(),
                            (id, old) -> changes.unchangedSince(id, before) ? new Entry(session, key) : null);
            if (key != null) {
                idsByKey.put(key, session.id());
            }
        });
        return found;
    }

    @Override
    public void changed(String id) {
        changes.changed(id);
        entries.invalidate(id);
    }

    @Override
    public void missedChanges() {
        changes.allChanged();
        entries.invalidateAll();
    }

    @Override
    public WriteResult apply(String id, SessionChange change) {
        try {
            return store.apply(id, change);
        } finally {
            changed(id);
        }
    }

    @Override
    public void end(String id) {
        try {
            store.end(id);
        } finally {
            changed(id);
        }
    }

    @Override
    public void endAllOf(long owner) {
        try {
            store.endAllOf(owner);
        } finally {
            entries.asMap().values().stream()
                    .map(Entry::session)
                    .filter(session -> session.owner() == owner)
                    .forEach(session -> changed(session.id()));
        }
    }

    @Override
    public Timeouts usualTimeouts() {
        return store.usualTimeouts();
    }

    @Override
    public boolean create(StoredSession session, String key) {
        return store.create(session, key);
    }

    @Override
    public long count(String group) {
        return store.count(group);
    }

    @Override
    public Optional<String> mostDispensable(String group, String spared) {
        return store.mostDispensable(group, spared);
    }

    @Override
    public List<StoredSession> latest(Set<Long> owners, int limit) {
        return store.latest(owners, limit);
    }

    @Override
    public long size() {
        return store.size();
    }

    @Override
    public int reap(int batchSize) {
        return store.reap(batchSize);
    }

    @Override
    public boolean isReady() {
        return store.isReady();
    }

    @Override
    public boolean holdsSealedFrom(long before) {
        return store.holdsSealedFrom(before);
    }

    @Override
    public void close() {
        feed.close();
        store.close();
    }
}
