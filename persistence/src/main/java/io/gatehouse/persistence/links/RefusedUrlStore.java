package io.gatehouse.persistence.links;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.time.Instant;
import java.util.List;

/** The record of URL encryption, counted by filter, path and reason. It holds no value of any parameter. */
public record RefusedUrlStore(ConnectionPool pool) {
    /** The most groups of one filter and outcome. The one that was seen longest ago goes first. */
    public static final int KEPT = 2000;

    private static final int KEPT_DAYS = 90;

    /** Any number that nothing else uses as an advisory lock. */
    private static final long LOCK = 0x7265_6675_7365_6401L;

    public enum Outcome {
        REFUSED,
        /** It was only reported, but the application did not serve it either. */
        FAILED,
        /** It was only reported, and the application served it. */
        ACCEPTED
    }

    /**
     * Requests that are alike.
     *
     * @param site the host and the context's path
     * @param base where the servlet for the path is mapped
     */
    public record Group(
            String site, String filter, Outcome outcome, String path, String reason, Need need, String base) {}

    public record Entry(Group group, long count, Instant lastSeen) {}

    public void add(List<Entry> entries) {
        Sql.inTransaction(pool, sql -> {
            // Nodes take turns, or they could lock each other's rows.
            sql.list("SELECT pg_advisory_xact_lock(" + LOCK + ")", row -> true);
            sql.changeAll(
                    "INSERT INTO refused_url VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE"
                            + " SET requests = refused_url.requests + excluded.requests, last_seen = excluded.last_seen",
                    entries.stream().map(RefusedUrlStore::values).toList());
            sql.changeAll(
                    "DELETE FROM refused_url WHERE id IN (SELECT id FROM refused_url WHERE site = ? AND filter = ? AND outcome = ?"
                            + " ORDER BY last_seen DESC OFFSET " + KEPT + ")",
                    entries.stream()
                            .map(entry -> List.of(entry.group.site, entry.group.filter, entry.group.outcome.name()))
                            .distinct()
                            .map(List::toArray)
                            .toList());
            return sql.change("DELETE FROM refused_url WHERE last_seen < now() - interval '" + KEPT_DAYS + " days'");
        });
    }

    private static Object[] values(Entry entry) {
        Group group = entry.group;
        return new Object[] {
            Secrets.shortHash(group.toString(), 18),
            group.site,
            group.filter,
            group.outcome.name(),
            group.path,
            group.reason,
            group.need.path().name(),
            group.need.names().toArray(String[]::new),
            group.base,
            entry.count,
            entry.lastSeen
        };
    }

    /** The most frequent first. */
    public List<Entry> mostFrequent(int limit) {
        return select("ORDER BY requests DESC, path LIMIT " + limit);
    }

    /** What rules can be learnt from. */
    public List<Entry> accepted() {
        return select("WHERE outcome = 'ACCEPTED' ORDER BY path, id");
    }

    /** Returns the number of groups that there were. */
    public int clear() {
        return Sql.on(pool, sql -> sql.change("DELETE FROM refused_url"));
    }

    private List<Entry> select(String clauses) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT site, filter, outcome, path, reason, path_need, names, base, requests, last_seen FROM refused_url "
                                + clauses,
                        row -> new Entry(
                                new Group(
                                        row.getString(1),
                                        row.getString(2),
                                        Outcome.valueOf(row.getString(3)),
                                        row.getString(4),
                                        row.getString(5),
                                        new Need(Need.Path.valueOf(row.getString(6)), List.of((String[])
                                                row.getArray(7).getArray())),
                                        row.getString(8)),
                                row.getLong(9),
                                row.getTimestamp(10).toInstant())));
    }
}
