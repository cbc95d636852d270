package io.gatehouse.persistence.users;

import io.gatehouse.persistence.database.ChangeFeed;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Knows, without asking the database each time, whose earlier logins no longer count. */
public final class Revocations implements ChangeFeed.Listener, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Revocations.class.getName());

    private final ConnectionPool pool;
    private final Consumer<String> onRevoked;
    private final Map<String, Long> generations = new ConcurrentHashMap<>();
    private final ChangeFeed feed;

    /** {@code onRevoked} hears the name of each user who is revoked while this node runs. */
    public Revocations(ConnectionPool pool, Consumer<String> onRevoked) {
        this.pool = pool;
        this.onRevoked = onRevoked;
        this.feed = new ChangeFeed(pool.address(), "gatehouse_revocation");
        feed.subscribe(this);
        missedChanges();
    }

    public long generation(String user) {
        return generations.getOrDefault(user, 0L);
    }

    /** Asks the database, for a login that is about to be made. */
    public long currentGeneration(String user) {
        load(" WHERE user_id = ?", List.of(user));
        return generation(user);
    }

    @Override
    public void changed(String user) {
        if (!user.isEmpty()) {
            currentGeneration(user);
            try {
                onRevoked.accept(user);
            } catch (StoreUnavailableException e) {
                LOG.info("A revoked user's sessions will end when they are next used: " + e.getMessage());
            }
        }
    }

    @Override
    public void missedChanges() {
        load("", List.of());
    }

    private void load(String condition, List<String> values) {
        pool.call(connection -> {
            try (PreparedStatement query =
                    connection.prepareStatement("SELECT user_id, generation FROM user_revocation" + condition)) {
                for (int i = 0; i < values.size(); i++) {
                    query.setString(i + 1, values.get(i));
                }
                try (ResultSet rows = query.executeQuery()) {
                    while (rows.next()) {
                        generations.merge(rows.getString(1), rows.getLong(2), Math::max);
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
