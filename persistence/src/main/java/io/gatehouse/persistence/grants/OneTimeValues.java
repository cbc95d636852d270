package io.gatehouse.persistence.grants;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** What counts once across all nodes: the tables used_value and relay_state. */
public record OneTimeValues(ConnectionPool pool, SealingKey key) {
    /** Anybody can begin a login. Beyond this, the oldest attempts are forgotten. */
    private static final int MOST_WAITING = 50_000;

    /** The nodes' clocks may be behind the database's. */
    private static final Duration SPARE_TIME = Duration.ofHours(1);

    public boolean isFirstUse(String id, Instant until) {
        return Sql.on(pool, sql -> {
            prune(sql, "used_value");
            return sql.change(
                            "INSERT INTO used_value VALUES (?, ?) ON CONFLICT DO NOTHING",
                            hash(id),
                            until.plus(SPARE_TIME))
                    > 0;
        });
    }

    /** Returns a short, secret id. */
    public String keep(String value, Duration life) {
        return keep(Secrets.randomText(18), value, life);
    }

    /** Under an id that nobody can guess. */
    public String keep(String id, String value, Duration life) {
        byte[] sealed = key.seal(value.getBytes(UTF_8), "relay " + id);
        return Sql.on(pool, sql -> {
            prune(sql, "relay_state");
            long number = sql.number(
                    "INSERT INTO relay_state (hash, sealed, kept_until) VALUES (?, ?, now() + ? * INTERVAL '1 second') RETURNING number",
                    hash(id),
                    sealed,
                    life.toSeconds());
            sql.change("DELETE FROM relay_state WHERE number <= ?", number - MOST_WAITING);
            return id;
        });
    }

    public Optional<String> take(String id) {
        return Sql.on(
                        pool,
                        sql -> sql.first(
                                "DELETE FROM relay_state WHERE hash = ? AND kept_until > now() RETURNING sealed",
                                row -> row.getBytes(1),
                                hash(id)))
                .flatMap(bytes -> key.open(bytes, "relay " + id))
                .map(plain -> new String(plain, UTF_8));
    }

    private static void prune(Sql sql, String table) throws SQLException {
        sql.change(
                "DELETE FROM %1$s WHERE hash IN (SELECT hash FROM %1$s WHERE kept_until < now() LIMIT 100 FOR UPDATE SKIP LOCKED)"
                        .formatted(table));
    }

    private static String hash(String id) {
        return Secrets.text(Secrets.sha256(id));
    }
}
