package io.gatehouse.persistence.session.sql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConfEntity;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Entities;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoreEnvironment;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.persistence.session.WriteResult;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.hibernate.LockMode;
import org.hibernate.StatelessSession;
import org.hibernate.query.SelectionQuery;

/**
 * Sessions in PostgreSQL or MariaDB. Every change first locks the session's row, so writers take turns, never collide
 * on an attribute, and never write to a session that has ended.
 */
public final class SqlSessionStore implements SessionStore {
    private static final String MINE = "s.id like :prefix escape '!'";
    private static final String EXPIRED =
            "(s.lastAccess + s.inactiveTimeout < :now or s.createdAt + s.finalTimeout < :now)";

    private final SqlStoreSettings settings;
    private final StoreEnvironment environment;
    private final ConnectionPool pool;
    private final Entities entities;
    private final SessionRows rows;
    private final ConfTable conf;
    private final AtomicInteger anonymousUntilCheck = new AtomicInteger();
    private final Cache<String, ReentrantLock> turns =
            Caffeine.newBuilder().executor(Runnable::run).weakValues().build();
    private final long turnMillis;

    public SqlSessionStore(SqlStoreSettings settings, SealingKey key, StoreEnvironment environment) {
        this.settings = settings;
        this.environment = environment;
        this.pool = new ConnectionPool(settings.address(), settings.pool());
        this.entities = new Entities(
                        pool,
                        List.of(SessionEntity.class, AttributeEntity.class, SessionKeyEntity.class, ConfEntity.class),
                        settings.tableNames())
                .started();
        this.rows = new SessionRows(key);
        this.turnMillis = Math.max(
                settings.address().socketTimeout().toMillis(),
                settings.pool().patience().toMillis());
        this.conf = new ConfTable(entities);
    }

    /** Fails unless all four tables can be read. */
    public void checkTables() {
        findByKey("");
        conf.refresh();
    }

    @Override
    public Timeouts usualTimeouts() {
        return conf.timeouts();
    }

    @Override
    public Optional<StoredSession> findByKey(String key) {
        return entities.read(db -> rows.byKey(db, key)).filter(this::endIfExpired);
    }

    @Override
    public Optional<StoredSession> findById(String id) {
        return entities.read(db -> rows.byIds(db, List.of(id))).stream()
                .findFirst()
                .filter(this::endIfExpired);
    }

    private boolean endIfExpired(StoredSession session) {
        boolean alive = !session.isExpired(environment.now());
        if (!alive) {
            end(session.id());
        }
        return alive;
    }

    @Override
    public boolean create(StoredSession session, String key) {
        if (session.isAnonymous()) {
            capAnonymousSessions();
        }
        // The look-up ends an expired session that still holds the key.
        return insert(session, key) || (findByKey(key).isEmpty() && insert(session, key));
    }

    private boolean insert(StoredSession session, String key) {
        return entities.unlessConflict(db -> {
            rows.insert(db, session, key);
            return true;
        });
    }

    /** Counting is dear, so room is made for a twentieth of the cap at a time. */
    private void capAnonymousSessions() {
        int step = Math.max(1, Math.min(settings.maxDeleteBatch(), settings.anonymousSessions() / 20));
        if (anonymousUntilCheck.getAndUpdate(left -> left == 0 ? step - 1 : left - 1) > 0) {
            return;
        }
        List<String> surplus = entities.read(
                db -> ids(db, "s.owner = 0 and " + MINE + " order by s.createdAt desc", settings.applicationId())
                        .setFirstResult(settings.anonymousSessions() - step)
                        .setMaxResults(2 * settings.maxDeleteBatch())
                        .list());
        if (!surplus.isEmpty()) {
            endLocked(db -> sessions(db, "s.id in :ids and s.owner = 0")
                    .setParameter("ids", surplus)
                    .setHibernateLockMode(LockMode.UPGRADE_SKIPLOCKED)
                    .list());
        }
    }

    @Override
    public WriteResult apply(String id, SessionChange change) {
        return inTurn(id, () -> write(id, change));
    }

    /** This node's writers of one session queue here, so that a locked row costs one connection and not the pool. */
    private <T> T inTurn(String id, Supplier<T> write) {
        ReentrantLock turn = turns.get(id, any -> new ReentrantLock(true));
        try {
            if (!turn.tryLock(turnMillis, TimeUnit.MILLISECONDS)) {
                throw new StoreUnavailableException("A session in " + settings.address() + " stays locked.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new StoreUnavailableException("Interrupted while waiting for a session.", e);
        }
        try {
            return write.get();
        } finally {
            turn.unlock();
        }
    }

    private WriteResult write(String id, SessionChange change) {
        return entities.inTransaction(db -> {
            SessionEntity row = db.get(SessionEntity.class, id, LockMode.PESSIMISTIC_WRITE);
            if (row == null || row.toSession(Map.of()).isExpired(change.at())) {
                return new WriteResult.Ended();
            }
            db.update(new SessionEntity(row.toSession(Map.of()).after(change)));
            Set<String> lost = rows.write(db, id, change.writes());
            // Added keys are removed first, so that repeating a change whose answer was lost does no harm.
            List<String> keys = Stream.concat(change.removedKeys().stream(), change.addedKeys().stream())
                    .toList();
            for (String key : keys) {
                db.createMutationQuery("delete from SessionKey where keyId = :key and sessionId = :id")
                        .setParameter("key", key)
                        .setParameter("id", id)
                        .executeUpdate();
            }
            change.addedKeys().forEach(key -> db.insert(new SessionKeyEntity(key, id)));
            announce(db, List.of(id));
            return new WriteResult.Applied(lost);
        });
    }

    @Override
    public void end(String id) {
        inTurn(
                id,
                () -> endLocked(db -> Stream.ofNullable(db.get(SessionEntity.class, id, LockMode.PESSIMISTIC_WRITE))
                        .toList()));
    }

    @Override
    public void endAllOf(long owner) {
        entities.read(db -> ids(db, "s.owner = :owner and " + MINE, settings.applicationId())
                        .setParameter("owner", owner)
                        .list())
                .forEach(this::end);
    }

    @Override
    public int reap(int batchSize) {
        conf.refresh();
        return endLocked(db -> !conf.lockForReaping(db)
                ? List.of()
                : sessions(db, EXPIRED + " and " + MINE)
                        .setParameter("now", environment.now())
                        .setParameter("prefix", prefix(settings.applicationId()))
                        .setMaxResults(Math.min(batchSize, settings.maxDeleteBatch()))
                        // A session that a request is using is left for the next round, so neither waits for the other.
                        .setHibernateLockMode(LockMode.UPGRADE_SKIPLOCKED)
                        .list());
    }

    /** Whoever holds a row's lock deletes it, and so is the only one to announce its end. */
    private int endLocked(Function<StatelessSession, List<SessionEntity>> lock) {
        List<StoredSession> ended = entities.inTransaction(db -> {
            List<String> ids = lock.apply(db).stream().map(row -> row.id).toList();
            if (ids.isEmpty()) {
                return List.of();
            }
            List<StoredSession> sessions = rows.byIds(db, ids);
            db.createMutationQuery("delete from Session where id in :ids")
                    .setParameter("ids", ids)
                    .executeUpdate();
            announce(db, ids);
            return sessions;
        });
        ended.forEach(environment.ended());
        return ended.size();
    }

    @Override
    public long count(String group) {
        return entities.read(db -> db.createSelectionQuery("select count(*) from Session s where " + MINE, Long.class)
                .setParameter("prefix", prefix(group))
                .getSingleResult());
    }

    @Override
    public Optional<String> mostDispensable(String group, String spared) {
        String condition = MINE + " and s.id <> :spared order by case when s.owner = 0 then 0 else 1 end, s.createdAt";
        return entities.read(db -> ids(db, condition, group)
                .setParameter("spared", spared)
                .setMaxResults(1)
                .uniqueResultOptional());
    }

    @Override
    public List<StoredSession> latest(Set<Long> owners, int limit) {
        return entities.read(db -> {
            SelectionQuery<String> query = ids(
                            db,
                            MINE + " and not " + EXPIRED + (owners.isEmpty() ? "" : " and s.owner in :owners")
                                    + " order by s.createdAt desc, s.id",
                            settings.applicationId())
                    .setParameter("now", environment.now())
                    .setMaxResults(limit);
            List<String> ids = (owners.isEmpty() ? query : query.setParameterList("owners", owners)).list();
            return rows.byIds(db, ids).stream()
                    .sorted(StoredSession.LATEST_FIRST)
                    .toList();
        });
    }

    @Override
    public long size() {
        return entities.read(db -> db.createSelectionQuery(
                        "select count(*) from Session s where " + MINE + " and not " + EXPIRED, Long.class)
                .setParameter("prefix", prefix(settings.applicationId()))
                .setParameter("now", environment.now())
                .getSingleResult());
    }

    @Override
    public boolean isReady() {
        return pool.isWritable();
    }

    /** Other applications' sessions count too, because they share the keys. */
    @Override
    public boolean holdsSealedFrom(long before) {
        return entities.read(db -> sessions(db, "s.createdAt < :before and not " + EXPIRED)
                .setParameter("before", before)
                .setParameter("now", environment.now())
                .setMaxResults(1)
                .uniqueResultOptional()
                .isPresent());
    }

    private static SelectionQuery<SessionEntity> sessions(StatelessSession db, String condition) {
        return db.createSelectionQuery("from Session s where " + condition, SessionEntity.class);
    }

    private static SelectionQuery<String> ids(StatelessSession db, String condition, String group) {
        return db.createSelectionQuery("select s.id from Session s where " + condition, String.class)
                .setParameter("prefix", prefix(group));
    }

    private static String prefix(String group) {
        return group.replaceAll("[!%_]", "!$0") + ":%";
    }

    /** Sent with the commit, also by nodes that keep no cache themselves. */
    private void announce(StatelessSession db, List<String> ids) {
        if (settings.address().product() == DatabaseAddress.Product.POSTGRESQL) {
            db.doWork(connection -> ChangeFeed.announce(connection, settings.channel(), ids));
        }
    }

    @Override
    public void close() {
        entities.close();
        pool.close();
    }
}
