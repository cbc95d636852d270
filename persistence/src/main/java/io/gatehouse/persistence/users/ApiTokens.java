package io.gatehouse.persistence.users;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The tokens of the admin API. Only their hashes are stored. */
public record ApiTokens(ConnectionPool pool) {
    /** The format, in a form that scanners for leaked secrets can look for. */
    private static final String PREFIX = "gatehouse1_";

    private static final String COLUMNS = "SELECT name, role, created_at, expires_at, used_at FROM api_token";

    public record Token(
            String name, String role, Instant created, Optional<Instant> expires, Optional<Instant> lastUsed) {}

    /** Returns the secret. With 0 days it never expires. */
    public String add(String name, String role, int days) {
        if (!name.matches("[\\w.-]{1,60}") || !role.matches("admin|auditor") || days < 0 || days > 36_500) {
            throw new InvalidValueException(
                    "A token needs a name of up to 60 letters, digits, dots, dashes or underscores, the role admin or auditor, and up to 36500 days.");
        }
        String secret = PREFIX + Secrets.randomText(32);
        if (Sql.on(
                        pool,
                        sql -> sql.change(
                                "INSERT INTO api_token (name, hash, role, expires_at) VALUES (?, ?, ?, now() + NULLIF(?, 0) * INTERVAL '1 day') ON CONFLICT DO NOTHING",
                                name,
                                hash(secret),
                                role,
                                days))
                == 0) {
            throw new InvalidValueException("There is already a token named '" + name + "'.");
        }
        return secret;
    }

    public List<Token> list() {
        return Sql.on(pool, sql -> sql.list(COLUMNS + " ORDER BY name", ApiTokens::token));
    }

    public void remove(String name) {
        if (Sql.on(pool, sql -> sql.change("DELETE FROM api_token WHERE name = ?", name)) == 0) {
            throw new InvalidValueException("There is no token named '" + name + "'.");
        }
    }

    /** Nothing for one that is unknown or has expired. Its use is noted at most once a minute. */
    public Optional<Token> use(String secret) {
        return Sql.on(pool, sql -> {
            Optional<Token> found = sql.first(
                    COLUMNS + " WHERE hash = ? AND coalesce(expires_at > now(), TRUE)", ApiTokens::token, hash(secret));
            if (found.isPresent()) {
                sql.change(
                        "UPDATE api_token SET used_at = now() WHERE name = ? AND coalesce(used_at < now() - INTERVAL '1 minute', TRUE)",
                        found.get().name);
            }
            return found;
        });
    }

    private static Token token(ResultSet row) throws SQLException {
        return new Token(
                row.getString(1),
                row.getString(2),
                row.getTimestamp(3).toInstant(),
                Optional.ofNullable(row.getTimestamp(4)).map(java.sql.Timestamp::toInstant),
                Optional.ofNullable(row.getTimestamp(5)).map(java.sql.Timestamp::toInstant));
    }

    private static String hash(String secret) {
        return Secrets.text(Secrets.sha256(secret));
    }
}
