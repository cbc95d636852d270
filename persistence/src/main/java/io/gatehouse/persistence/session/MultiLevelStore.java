package io.gatehouse.persistence.session;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Serves sessions from memory and writes them to a backup store behind the request's back. */
public final class MultiLevelStore implements SessionStore, ChangeFeed.Listener {
    private static final Duration DRAIN_TIME = Duration.ofSeconds(15);
    private static final int LOCKS = 256;
    private static final int BELIEF_MILLIS = 500;

    /** How long a copy in memory is believed without asking the backup store. */
    public enum Strategy {
        /** While the backup store would report a change, and otherwise half a second. */
        FAILOVER,
        /** Half a second at most. */
        DISTRIBUTED
    }

    public record Settings(BackupQueue.Settings queue, Strategy strategy, Duration keepDeleted) {}

    /** When a copy was last compared with the backup store; {@code agreed} is false if that gave no answer. */
    private record Check(long at, boolean agreed) {}

    private final LocalSessionStore main;
    private final SessionStore backup;
    private final Optional<ChangeFeed> feed;
    private final StoreEnvironment environment;
    private final BackupQueue queue;
    private final Strategy strategy;
    private final Cache<String, Long> tombstones;
    private final Cache<String, Check> checks;

    private final ChangeClock changes = new ChangeClock();
    private final ChangeClock ownWrites = new ChangeClock();
    private final List<Object> locks = Stream.generate(Object::new).limit(LOCKS).toList();

    /** Ends are announced by the backup store, where all nodes meet. It stays open when this store closes. */
    public MultiLevelStore(Settings settings, LocalSessionStore.Limits limits, SessionStore backup, Clock clock) {
        this.backup = backup;
        this.environment = new StoreEnvironment(clock, this::forget);
        this.main = new LocalSessionStore(limits, environment);
        this.queue = new BackupQueue(settings.queue, clock, (id, work) -> {
            write(id, work);
            ownWrites.changed(id);
        });
        this.tombstones = expiring(settings.keepDeleted, clock);
        this.checks = expiring(Duration.ofMinutes(1), clock);
        this.strategy = settings.strategy;
        this.feed = backup instanceof NearCache cached ? Optional.of(cached.feed()) : Optional.empty();
        feed.ifPresent(changeFeed -> changeFeed.subscribe(this));
    }

    private static <T> Cache<String, T> expiring(Duration after, Clock clock) {
        return Caffeine.newBuilder()
                .executor(Runnable::run)
                .ticker(() -> TimeUnit.MILLISECONDS.toNanos(clock.millis()))
                .expireAfterWrite(after)
                .build();
    }

    public void setLimits(LocalSessionStore.Limits limits) {
        main.setLimits(limits);
    }

    @Override
    public Timeouts usualTimeouts() {
        return main.usualTimeouts();
    }

    @Override
    public Optional<StoredSession> findByKey(String key) {
        return find(() -> main.findByKey(key), () -> backup.findByKey(key), Set.of(key));
    }

    @Override
    public Optional<StoredSession> findById(String id) {
        return find(() -> main.findById(id), () -> backup.findById(id), Set.of());
    }

    private Optional<StoredSession> find(
            Supplier<Optional<StoredSession>> inMain, Supplier<Optional<StoredSession>> inBackup, Set<String> keys) {
        long before = changes.now();
        long ownBefore = ownWrites.now();
        Optional<StoredSession> copy = inMain.get();
        if (copy.isPresent()
                && (queue.isUnsaved(copy.get().id()) || isBelieved(copy.get().id()))) {
            return copy;
        }
        if (strategy == Strategy.DISTRIBUTED && backup instanceof NearCache cached) {
            // Its cache would answer on the word of the change feed, which this strategy does not take.
            copy.ifPresent(session -> cached.changed(session.id()));
        }
        Optional<StoredSession> stored;
        try {
            stored = inBackup.get();
        } catch (StoreUnavailableException e) {
            checks.put(copy.orElseThrow(() -> e).id(), new Check(millis(), false));
            return copy;
        }
        Optional<String> id = stored.or(() -> copy).map(StoredSession::id);
        if (id.isEmpty()) {
            return Optional.empty();
        }
        synchronized (lockOf(id.get())) {
            if (tombstones.getIfPresent(id.get()) != null || queue.isEnding(id.get())) {
                return Optional.empty();
            }
            Optional<StoredSession> current = main.findById(id.get());
            if (current.isPresent() && (queue.isUnsaved(id.get()) || !ownWrites.unchangedSince(id.get(), ownBefore))) {
                // This node has written since the read began, so its copy is the newer one.
                return stored.isPresent() ? current : inMain.get();
            }
            stored.ifPresentOrElse(session -> adopt(session, keys, before), () -> main.end(id.get()));
            return stored;
        }
    }

    private void adopt(StoredSession session, Set<String> keys, long readAt) {
        main.adopt(session, keys);
        checks.asMap()
                .compute(
                        session.id(),
                        (id, old) -> changes.unchangedSince(id, readAt) ? new Check(millis(), true) : null);
    }

    private boolean isBelieved(String id) {
        Check last = checks.getIfPresent(id);
        return last != null
                && (millis() - last.at < BELIEF_MILLIS
                        || (last.agreed
                                && strategy == Strategy.FAILOVER
                                && feed.filter(ChangeFeed::isCurrent).isPresent()));
    }

    private long millis() {
        return environment.clock().millis();
    }

    @Override
    public boolean create(StoredSession session, String key) {
        requireRoom(session.id());
        synchronized (lockOf(session.id())) {
            if (!main.create(session, key)) {
                return false;
            }
            checks.put(session.id(), new Check(millis(), true));
            queue.add(session.id(), new BackupWork.Create(session, key, SessionChange.none(session.createdAt())));
            return true;
        }
    }

    @Override
    public WriteResult apply(String id, SessionChange change) {
        if (!change.isOnlyTouch()) {
            requireRoom(id);
        }
        if (main.findById(id).isEmpty() && findById(id).isEmpty()) {
            return new WriteResult.Ended();
        }
        synchronized (lockOf(id)) {
            WriteResult result = main.apply(id, change);
            ownWrites.changed(id);
            if (result instanceof WriteResult.Applied applied && (!change.isOnlyTouch() || queue.hasRoomFor(id))) {
                Map<String, AttributeWrite> won = new HashMap<>(change.writes());
                won.keySet().removeAll(applied.lost());
                queue.add(id, new BackupWork.Change(change.withWrites(won)));
            }
            return result;
        }
    }

    private void requireRoom(String id) {
        if (!queue.hasRoomFor(id)) {
            throw new StoreUnavailableException("The queue to the backup session store is full.");
        }
    }

    /** An end is taken even when the queue is full: a logout must never fail. */
    @Override
    public void end(String id) {
        synchronized (lockOf(id)) {
            tombstones.put(id, millis());
            queue.add(id, new BackupWork.End(Optional.empty()));
            main.end(id);
        }
    }

    @Override
    public void endAllOf(long owner) {
        main.idsOf(owner).forEach(this::end);
        backup.endAllOf(owner);
    }

    private void write(String id, BackupWork work) {
        if (work instanceof BackupWork.Create create) {
            writeNew(id, create);
        } else if (work instanceof BackupWork.Change change) {
            writeChange(id, change.change());
        } else if (work instanceof BackupWork.End end) {
            end.unsaved().ifPresent(earlier -> write(id, earlier));
            backup.end(id);
        }
    }

    private void writeNew(String id, BackupWork.Create create) {
        // A session that is over is written only to have its end announced. Its successor may have its key.
        String key = queue.isEnding(id) ? id : create.key();
        // An earlier try may have succeeded without its answer arriving.
        if (backup.findById(id).isPresent() || backup.create(create.session(), key)) {
            writeChange(id, create.since());
        } else if (isHeldForGood(key) && !queue.isEnding(id)) {
            main.end(id);
        } else {
            throw new StoreUnavailableException("The key's former session has yet to end in the backup store.");
        }
    }

    private boolean isHeldForGood(String key) {
        return backup.findByKey(key)
                .map(StoredSession::id)
                .filter(holder -> !queue.isEnding(holder))
                // Its end may have been written just now.
                .flatMap(backup::findById)
                .isPresent();
    }

    private void writeChange(String id, SessionChange change) {
        if (change.isOnlyTouch() && change.lastAccess().isEmpty()) {
            return;
        }
        if (!(backup.apply(id, change) instanceof WriteResult.Applied applied)) {
            main.end(id);
        } else if (!applied.lost().isEmpty()) {
            changed(id);
        }
    }

    private void forget(StoredSession session) {
        if (session.isAnonymous()) {
            // What memory has given up must not pile up in the queue instead.
            queue.dropChanges(session.id());
        }
        changed(session.id());
    }

    @Override
    public void changed(String id) {
        changes.changed(id);
        checks.invalidate(id);
    }

    @Override
    public void missedChanges() {
        changes.allChanged();
        checks.invalidateAll();
    }

    /** Counts this node's sessions, which needs no database. */
    @Override
    public long count(String group) {
        return main.count(group);
    }

    @Override
    public Optional<String> mostDispensable(String group, String spared) {
        return main.mostDispensable(group, spared);
    }

    /** Those in memory; the backup store lists its own. */
    @Override
    public List<StoredSession> latest(Set<Long> owners, int limit) {
        return main.latest(owners, limit);
    }

    /** The backup store counts these sessions. */
    @Override
    public long size() {
        return 0;
    }

    @Override
    public int reap(int batchSize) {
        return Math.max(main.reap(batchSize), backup.reap(batchSize));
    }

    @Override
    public boolean holdsSealedFrom(long before) {
        return backup.holdsSealedFrom(before);
    }

    /** Whether the backup store has everything. */
    public boolean isBackedUp() {
        return queue.isEmpty();
    }

    private Object lockOf(String id) {
        return locks.get(Math.floorMod(id.hashCode(), LOCKS));
    }

    @Override
    public void close() {
        queue.drain(DRAIN_TIME);
        feed.ifPresent(changeFeed -> changeFeed.unsubscribe(this));
    }
}
