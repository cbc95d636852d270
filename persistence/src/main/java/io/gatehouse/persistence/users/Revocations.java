package io.gatehouse.persistence.users;

import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Knows, without asking the database each time, whose earlier logins no longer count. Revocations are numbered in
 * order; a login is void if its user has one with a higher number than the latest when the login began.
 */
public final class Revocations implements ChangeFeed.Listener, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Revocations.class.getName());
    private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(800);

    private final ConnectionPool pool;
    private final ObjLongConsumer<String> onRevoked;
    private final Map<String, Long> generations = new ConcurrentHashMap<>();
    private final Map<String, Long> untold = new ConcurrentHashMap<>();
    private final AtomicLong latest = new AtomicLong();
    private final AtomicLong nextPoll = new AtomicLong(System.nanoTime());
    private final Thread thread = new Thread(this::run, "gatehouse-revocations");
    private final ChangeFeed feed;
    private volatile boolean closed;

    /** For a listener that needs only the name. */
    public Revocations(ConnectionPool pool, Consumer<String> onRevoked) {
        this(pool, (user, generation) -> onRevoked.accept(user));
    }

    /**
     * {@code onRevoked} hears the name and number of each revocation while this node runs, with or without notifications,
     * and again for as long as it throws. By then the user may have logged in anew.
     */
    public Revocations(ConnectionPool pool, ObjLongConsumer<String> onRevoked) {
        this.pool = pool;
        this.onRevoked = onRevoked;
        load();
        untold.clear();
        this.feed = new ChangeFeed(pool.address(), "gatehouse_revocation");
        feed.subscribe(this);
        thread.setDaemon(true);
        thread.start();
    }

    /** To be read before a password is checked, so that a reset during the check voids the login. */
    public long latest() {
        if (!feed.isCurrent()) {
            poll();
        }
        return latest.get();
    }

    public boolean isRevoked(String user, long latestAtLogin) {
        pollIfInDoubt();
        return generations.getOrDefault(user, 0L) > latestAtLogin;
    }

    private void pollIfInDoubt() {
        long due = nextPoll.get();
        if (!feed.isCurrent()
                && System.nanoTime() - due >= 0
                && nextPoll.compareAndSet(due, System.nanoTime() + POLL_NANOS)) {
            poll();
        }
    }

    private void poll() {
        try {
            load();
        } catch (StoreUnavailableException e) {
            LOG.log(Level.FINE, "While the database is down, nobody can be revoked either.", e);
        }
    }

    /** A user who only holds a stream open sends no request that would make the node look. */
    private void run() {
        poll();
        while (!closed) {
            pollIfInDoubt();
            untold.forEach(this::tell);
            LockSupport.parkNanos(POLL_NANOS / 4);
        }
    }

    private void tell(String user, long generation) {
        try {
            onRevoked.accept(user, generation);
            untold.remove(user, generation);
        } catch (RuntimeException e) {
            LOG.log(
                    e instanceof StoreUnavailableException ? Level.FINE : Level.WARNING,
                    "A revoked user's sessions cannot be ended yet.",
                    e);
        }
    }

    @Override
    public void changed(String user) {
        load();
        LockSupport.unpark(thread);
    }

    @Override
    public void missedChanges() {
        load();
    }

    private void load() {
        pool.call(connection -> {
            try (PreparedStatement query = connection.prepareStatement(
                    "SELECT user_id, generation FROM user_revocation WHERE generation > ? ORDER BY generation")) {
                query.setLong(1, latest.get());
                try (ResultSet rows = query.executeQuery()) {
                    while (rows.next()) {
                        String user = rows.getString(1);
                        long generation = rows.getLong(2);
                        generations.merge(user, generation, Math::max);
                        if (latest.getAndAccumulate(generation, Math::max) < generation) {
                            untold.merge(user, generation, Math::max);
                        }
                    }
                    return true;
                }
            }
        });
    }

    @Override
    public void close() {
        closed = true;
        feed.close();
    }
}
