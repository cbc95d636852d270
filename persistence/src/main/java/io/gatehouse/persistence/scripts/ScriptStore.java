package io.gatehouse.persistence.scripts;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The entries that one application's scripts share between nodes. Changes to an entry take turns. */
public final class ScriptStore {
    private static final Logger LOG = Logger.getLogger(ScriptStore.class.getName());
    private static final String COLUMNS = "name_hash, sealed_entry, expires_at";
    private static final String CURRENT = " WHERE application = ? AND name_hash = ? AND NOT superseded";

    private final ConnectionPool pool;
    private final SealingKey key;
    private final String application;
    private final Clock clock;
    private final long capacity;
    /** Other nodes' changes count from the next {@link #recount}. */
    private final AtomicLong size = new AtomicLong();

    /** Thrown instead of adding an entry beyond the capacity. */
    public static final class FullException extends RuntimeException {
        private static final long serialVersionUID = 1L;

        FullException(long capacity) {
            super("the global store is full: it has " + capacity + " entries");
        }
    }

    public ScriptStore(ConnectionPool pool, SealingKey key, String application, Clock clock, long capacity) {
        this.pool = pool;
        this.key = key;
        this.application = application;
        this.clock = clock;
        this.capacity = capacity;
    }

    public Optional<ScriptEntry> find(ScriptEntry.Name name) {
        return pool.call(connection -> row(connection, hash(name))).filter(this::isAlive);
    }

    /** Replaces an entry with what {@code change} makes of it, and returns the old one. No other change comes between. */
    public Optional<ScriptEntry> change(ScriptEntry.Name name, UnaryOperator<Optional<ScriptEntry>> change) {
        byte[] hash = hash(name);
        return pool.call(connection -> {
            // The pool rolls back what a returned connection has left open.
            connection.setAutoCommit(false);
            run(
                    connection,
                    "SELECT pg_advisory_xact_lock(?)",
                    ByteBuffer.wrap(hash).getLong());
            Optional<ScriptEntry> stored = row(connection, hash);
            Optional<ScriptEntry> before = stored.filter(this::isAlive);
            Optional<ScriptEntry> after = change.apply(before);
            if (!after.equals(before)) {
                if (before.isEmpty() && size.get() >= capacity) {
                    throw new FullException(capacity);
                }
                String giveWay = stored.equals(before)
                        ? "DELETE FROM script_entry"
                        : "UPDATE script_entry SET superseded = TRUE";
                run(connection, giveWay + CURRENT, application, hash);
                if (after.isPresent()) {
                    insert(connection, hash, after.get());
                }
                size.addAndGet(before.isEmpty() ? 1 : after.isEmpty() ? -1 : 0);
            }
            connection.commit();
            return before;
        });
    }

    /** Removes up to that many expired entries. Each goes to one caller on one node. */
    public List<ScriptEntry> takeExpired(int most) {
        return pool.call(connection -> entries(
                connection,
                "DELETE FROM script_entry WHERE id IN (SELECT id FROM script_entry WHERE application = ?"
                        + " AND expires_at <= ? ORDER BY expires_at LIMIT ? FOR UPDATE SKIP LOCKED) RETURNING "
                        + COLUMNS,
                application,
                clock.millis(),
                most));
    }

    public void recount() {
        size.set(pool.call(connection -> {
            try (PreparedStatement query = prepare(
                            connection, "SELECT count(*) FROM script_entry WHERE application = ?", application);
                    ResultSet count = query.executeQuery()) {
                return count.next() ? count.getLong(1) : 0;
            }
        }));
    }

    private boolean isAlive(ScriptEntry entry) {
        return entry.expiresAt().map(end -> end > clock.millis()).orElse(true);
    }

    private byte[] hash(ScriptEntry.Name name) {
        return key.hash(application + "\n" + name.store().length() + "\n" + name.store() + name.attribute());
    }

    private Optional<ScriptEntry> row(Connection connection, byte[] hash) throws SQLException {
        return entries(connection, "SELECT " + COLUMNS + " FROM script_entry" + CURRENT, application, hash).stream()
                .findFirst();
    }

    private void insert(Connection connection, byte[] hash, ScriptEntry entry) throws SQLException {
        run(
                connection,
                "INSERT INTO script_entry (application, " + COLUMNS + ") VALUES (?, ?, ?, ?::bigint)",
                application,
                hash,
                key.seal(entry.encode(), Secrets.text(hash)),
                entry.expiresAt().orElse(null));
    }

    private List<ScriptEntry> entries(Connection connection, String sql, Object... values) throws SQLException {
        List<ScriptEntry> entries = new ArrayList<>();
        try (PreparedStatement query = prepare(connection, sql, values);
                ResultSet rows = query.executeQuery()) {
            while (rows.next()) {
                Optional<Long> expiresAt = Optional.ofNullable(rows.getObject(3, Long.class));
                key.open(rows.getBytes(2), Secrets.text(rows.getBytes(1)))
                        .ifPresentOrElse(
                                plain -> entries.add(ScriptEntry.decode(plain, expiresAt)),
                                () -> LOG.warning("An entry of the global store is damaged, and counts as absent."));
            }
        }
        return entries;
    }

    private static void run(Connection connection, String sql, @Nullable Object... values) throws SQLException {
        try (PreparedStatement statement = prepare(connection, sql, values)) {
            statement.execute();
        }
    }

    private static PreparedStatement prepare(Connection connection, String sql, @Nullable Object... values)
            throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i]);
        }
        return statement;
    }
}
