package io.gatehouse.ejb.identity;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import io.gatehouse.persistence.grants.OneTimeValues;
import io.gatehouse.realm.passkey.Passkey;
import io.gatehouse.realm.passkey.PasskeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The table passkey, for one user directory. A challenge is its own end time, sealed. */
public record StoredPasskeys(ConnectionPool pool, SealingKey key, String directory) implements PasskeyStore {
    private static final Duration PATIENCE = Duration.ofMinutes(30);

    public static StoredPasskeys in(GatewayDatabase database, String directory) {
        return new StoredPasskeys(database.pool(), database.userDataKey(), directory);
    }

    @Override
    public List<Passkey> of(String user) {
        return rows("user_id", user);
    }

    @Override
    public Optional<Passkey> find(String id) {
        return rows("id", id).stream().findFirst();
    }

    private List<Passkey> rows(String column, String value) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT id, user_id, host, handle, credential, name, counter, backed_up, created_at, used_at FROM passkey WHERE directory = ? AND "
                                + column + " = ? ORDER BY created_at",
                        row -> new Passkey(
                                row.getString(1),
                                row.getString(2),
                                row.getString(3),
                                row.getString(4),
                                row.getString(5),
                                row.getString(6),
                                row.getLong(7),
                                row.getBoolean(8),
                                row.getTimestamp(9).toInstant(),
                                Optional.ofNullable(row.getTimestamp(10)).map(java.sql.Timestamp::toInstant)),
                        directory,
                        value));
    }

    @Override
    public boolean add(Passkey made) {
        return change(
                "INSERT INTO passkey VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING",
                made.id(),
                directory,
                made.user(),
                made.host(),
                made.handle(),
                made.credential(),
                made.name(),
                made.counter(),
                made.backedUp(),
                made.created());
    }

    @Override
    public boolean remove(String user, String id) {
        return change(
                "DELETE FROM passkey WHERE directory = ? AND user_id = ? AND id = ?",
                directory,
                user,
                id.replace("\0", ""));
    }

    /** False if the user had none. */
    public boolean removeAll(String user) {
        return change("DELETE FROM passkey WHERE directory = ? AND user_id = ?", directory, user);
    }

    @Override
    public boolean noteUse(String id, long counter, boolean backedUp) {
        return change(
                "UPDATE passkey SET counter = ?, backed_up = ?, used_at = now() WHERE id = ? AND (counter = 0 OR counter < ?)",
                counter,
                backedUp,
                id,
                counter);
    }

    private boolean change(String command, Object... values) {
        return Sql.on(pool, sql -> sql.change(command, values)) > 0;
    }

    @Override
    public String handleOf(String user) {
        return Secrets.text(key.hash(context("handle " + user)));
    }

    @Override
    public byte[] challenge(String purpose) {
        return key.seal(Instant.now().plus(PATIENCE).toString().getBytes(UTF_8), context(purpose));
    }

    @Override
    public boolean redeem(byte[] challenge, String purpose) {
        return key.open(challenge, context(purpose))
                .map(plain -> Instant.parse(new String(plain, UTF_8)))
                .filter(end -> Instant.now().isBefore(end)
                        && new OneTimeValues(pool, key).isFirstUse(Secrets.text(challenge), end))
                .isPresent();
    }

    private String context(String purpose) {
        return "passkey\n" + directory + "\n" + purpose;
    }
}
