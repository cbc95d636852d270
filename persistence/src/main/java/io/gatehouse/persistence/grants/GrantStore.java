package io.gatehouse.persistence.grants;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The table provider_grant. A row's content is encrypted, and one that cannot be opened counts as gone. */
public record GrantStore(ConnectionPool pool, SealingKey key) {
    private static final int LEASE_SECONDS = 45;
    private static final String KEPT = "now() + ? * INTERVAL '1 second'";

    /** By what a row is found. */
    public record Holder(String clientId, String userId, String userName, String sessionHash) {}

    public record Row(String id, String userId, long version, String content) {
        @Override
        public String toString() {
            return "a stored grant";
        }
    }

    /** Takes the place of {@code former} if that is the same person's. Returns the id. */
    public String add(Optional<String> former, Holder holder, String content, Duration keep) {
        String id = Secrets.randomText(16);
        byte[] sealed = seal(id, content);
        Optional<byte[]> inPlace = former.map(old -> seal(old, content));
        return Sql.on(pool, sql -> {
            sql.change(
                    "DELETE FROM provider_grant WHERE id IN (SELECT id FROM provider_grant WHERE kept_until < now() LIMIT 100 FOR UPDATE SKIP LOCKED)");
            if (former.isPresent()
                    && sql.change(
                                    "UPDATE provider_grant SET sealed = ?, session_hash = ?, version = version + 1, leased_until = 'epoch' WHERE id = ? AND user_id = ? AND client_id = ?",
                                    inPlace.orElseThrow(),
                                    holder.sessionHash,
                                    former.get(),
                                    holder.userId,
                                    holder.clientId)
                            > 0) {
                return former.get();
            }
            sql.change(
                    "INSERT INTO provider_grant (id, client_id, user_id, user_name, session_hash, sealed, kept_until) VALUES (?, ?, ?, ?, ?, ?, "
                            + KEPT + ")",
                    id,
                    holder.clientId,
                    holder.userId,
                    holder.userName,
                    holder.sessionHash,
                    sealed,
                    keep.toSeconds());
            return id;
        });
    }

    private byte[] seal(String id, String content) {
        return key.seal(content.getBytes(UTF_8), "grant " + id);
    }

    public Optional<Row> find(String id) {
        return rows("id = ?", id).stream().findFirst();
    }

    /** The latest first. */
    public List<Row> named(String userName) {
        return rows("user_name = ? ORDER BY created_at DESC LIMIT 20", userName.replace("\0", ""));
    }

    private List<Row> rows(String condition, String value) {
        // Opened afterwards, since a key that is new to this node takes a connection too.
        return Sql.on(
                        pool,
                        sql -> sql.list(
                                "SELECT id, user_id, version, encode(sealed, 'hex') FROM provider_grant WHERE "
                                        + condition,
                                row -> new Row(row.getString(1), row.getString(2), row.getLong(3), row.getString(4)),
                                value))
                .stream()
                .flatMap(row -> key
                        .open(HexFormat.of().parseHex(row.content), "grant " + row.id)
                        .map(plain -> new Row(row.id, row.userId, row.version, new String(plain, UTF_8)))
                        .stream())
                .toList();
    }

    /** Of all who have read this version, one gets true, and must then {@link #replace} or {@link #delete} the row. */
    public boolean lease(Row row) {
        return Sql.on(
                        pool,
                        sql -> sql.change(
                                "UPDATE provider_grant SET leased_until = " + KEPT
                                        + " WHERE id = ? AND version = ? AND leased_until < now()",
                                LEASE_SECONDS,
                                row.id,
                                row.version))
                > 0;
    }

    /** Does nothing if a logout or a step-up has come between. */
    public void replace(Row row, String content, Duration keep) {
        byte[] sealed = seal(row.id, content);
        Sql.on(
                pool,
                sql -> sql.change(
                        "UPDATE provider_grant SET sealed = ?, version = version + 1, leased_until = 'epoch', kept_until = GREATEST(kept_until, "
                                + KEPT + ") WHERE id = ? AND version = ?",
                        sealed,
                        keep.toSeconds(),
                        row.id,
                        row.version));
    }

    public void delete(Row row) {
        Sql.on(pool, sql -> sql.change("DELETE FROM provider_grant WHERE id = ? AND version = ?", row.id, row.version));
    }

    public void delete(String id) {
        Sql.on(pool, sql -> sql.change("DELETE FROM provider_grant WHERE id = ?", id));
    }

    /** The user for each id that a provider's logout means. A row without a session is meant by its user alone. */
    public Map<String, String> endedBy(
            String clientId, Optional<String> userId, Optional<String> sessionHash, long before) {
        String condition = userId.isEmpty()
                ? "session_hash = ?"
                : sessionHash.isEmpty() ? "user_id = ?" : "user_id = ? AND session_hash IN ('', ?)";
        Object[] values = Stream.of(Optional.of(clientId), Optional.of(before), userId, sessionHash)
                .flatMap(Optional::stream)
                .toArray();
        return Sql.on(
                        pool,
                        sql -> sql.list(
                                "SELECT id, user_id FROM provider_grant WHERE client_id = ? AND created_at <= to_timestamp(? + 1) AND "
                                        + condition,
                                row -> Map.entry(row.getString(1), row.getString(2)),
                                values))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }
}
