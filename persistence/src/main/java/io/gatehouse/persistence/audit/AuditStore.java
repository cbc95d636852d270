package io.gatehouse.persistence.audit;

import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;

/** The audit log of all nodes. */
public record AuditStore(ConnectionPool pool) {
    private static final String COLUMNS = "happened_at, kind, actor, address, request_id, action, subject, detail";
    private static final int PRUNE_BATCH = 10_000;

    /** {@code id} rises with the order of writing. */
    public record Entry(long id, AuditEvent event) {}

    /** An empty text finds everything. {@code until} is exclusive. */
    public record Search(
            String text, Optional<AuditEvent.Kind> kind, Optional<Instant> from, Optional<Instant> until) {}

    public void add(AuditEvent event) {
        addAll(List.of(event));
    }

    /** A failed login keeps its name only if that is a user's, because people type passwords into the name field. */
    public void addAll(List<AuditEvent> events) {
        String insert = "INSERT INTO audit_event (" + COLUMNS + ") SELECT ?, ?, CASE WHEN ? OR EXISTS"
                + " (SELECT FROM user_account WHERE user_id = name) THEN name ELSE '' END, ?, ?, ?, ?, ?"
                + " FROM CAST(? AS TEXT) name";
        Sql.inTransaction(
                pool,
                sql -> sql.changeAll(
                        insert,
                        events.stream()
                                .map(event -> new Object[] {
                                    event.time(),
                                    event.kind().name(),
                                    event.kind() != AuditEvent.Kind.FAILED_LOGIN,
                                    event.actor().address(),
                                    event.actor().requestId(),
                                    event.action(),
                                    event.subject(),
                                    event.detail(),
                                    event.actor().name()
                                })
                                .toList()));
    }

    /** The latest entries before the one with that id. */
    public List<Entry> find(Search search, long before, int limit) {
        StringBuilder where = new StringBuilder("id < ?");
        List<Object> values = new ArrayList<>(List.of(before));
        BiConsumer<String, Object> require = (condition, value) -> {
            where.append(" AND ").append(condition);
            values.add(value);
        };
        search.kind.ifPresent(kind -> require.accept("kind = ?", kind.name()));
        search.from.ifPresent(time -> require.accept("happened_at >= ?", time));
        search.until.ifPresent(time -> require.accept("happened_at < ?", time));
        if (!search.text.isEmpty()) {
            require.accept(
                    "concat_ws(' ', actor, address, request_id, action, subject, detail) ILIKE ?",
                    Sql.containing(search.text));
        }
        return select(where + " ORDER BY id DESC LIMIT " + limit, values.toArray());
    }

    public List<Entry> ofRequest(String requestId) {
        return select("request_id = ? ORDER BY id LIMIT 20", requestId);
    }

    private List<Entry> select(String condition, Object... values) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT id, " + COLUMNS + " FROM audit_event WHERE " + condition, AuditStore::entry, values));
    }

    private static Entry entry(ResultSet row) throws SQLException {
        return new Entry(
                row.getLong(1),
                new AuditEvent(
                        row.getTimestamp(2).toInstant(),
                        AuditEvent.Kind.valueOf(row.getString(3)),
                        new AuditEvent.Actor(row.getString(4), row.getString(5), row.getString(6)),
                        row.getString(7),
                        row.getString(8),
                        row.getString(9)));
    }

    /** Anyone can cause refusals and failed logins, so only the latest {@code mostOfAKind} of each stay. */
    public void prune(Instant oldest, long mostOfAKind) {
        deleteWhere("happened_at < ?", oldest);
        for (AuditEvent.Kind kind : List.of(AuditEvent.Kind.REFUSAL, AuditEvent.Kind.FAILED_LOGIN)) {
            long surplus = Sql.on(
                    pool,
                    sql -> sql.number(
                            "SELECT id FROM audit_event WHERE kind = ? ORDER BY id DESC OFFSET ? LIMIT 1",
                            kind.name(),
                            mostOfAKind));
            deleteWhere("kind = ? AND id <= ?", kind.name(), surplus);
        }
    }

    private void deleteWhere(String condition, Object... values) {
        String delete = "DELETE FROM audit_event WHERE id IN (SELECT id FROM audit_event WHERE " + condition + " LIMIT "
                + PRUNE_BATCH + " FOR UPDATE SKIP LOCKED)";
        int deleted;
        do {
            deleted = Sql.on(pool, sql -> sql.change(delete, values));
        } while (deleted == PRUNE_BATCH);
    }
}
