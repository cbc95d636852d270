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
import java.util.function.Consumer;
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
    private final Consumer<String> onRevoked;
    private final Map<String, Long> generations = new ConcurrentHashMap<>();
    private final AtomicLong latest = new AtomicLong();
    private final AtomicLong nextPoll = new AtomicLong(System.nanoTime());
    private final ChangeFeed feed;

    /** {@code onRevoked} hears the name of each user who is revoked while this node runs. */
    public Revocations(ConnectionPool pool, Consumer<String> onRevoked) {
        this.pool = pool;
        this.onRevoked = onRevoked;
        load();
        this.feed = new ChangeFeed(pool.address(), "gatehouse_revocation");
        feed.subscribe(this);
    }

    /** To be read before a password is checked, so that a reset during the check voids the login. */
    public long latest() {
        pollIfInDoubt();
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
            try {
                load();
            } catch (StoreUnavailableException e) {
                LOG.log(Level.FINE, "While the database is down, nobody can be revoked either.", e);
            }
        }
    }

    @Override
    public void changed(String user) {
        if (!user.isEmpty()) {
            load();
            try {
                onRevoked.accept(user);
            } catch (StoreUnavailableException e) {
                LOG.info("A revoked user's sessions will end when they are next used: " + e.getMessage());
            }
        }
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
                        generations.merge(rows.getString(1), rows.getLong(2), Math::max);
                        latest.accumulateAndGet(rows.getLong(2), Math::max);
                    }
                    return true;
                }
            }
        });
    }

    @Override
    public void close() {
        feed.close();
    }
}
