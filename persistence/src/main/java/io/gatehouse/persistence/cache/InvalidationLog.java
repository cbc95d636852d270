package io.gatehouse.persistence.cache;

import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.util.List;
import java.util.Set;

/** What every node must drop from its response caches. Nodes read it in order, so they know when they have missed some. */
public record InvalidationLog(ConnectionPool pool) {
    /** With {@link #KEPT} entries, the table has 40 MB at most. */
    public static final int MAX_URLS = 10_000;

    public static final int KEPT = 1000;
    private static final int PAGE = 20;

    /**
     * One purge, or the URLs that some requests have changed.
     *
     * @param madeAt in milliseconds since the epoch
     * @param origin the node that has dropped these already; 0 for none
     * @param purge empty for none
     */
    public record Invalidation(long madeAt, long origin, String purge, Set<Integer> urlHashes) {}

    /** Numbers have no gaps. */
    public record Entry(long number, Invalidation invalidation) {}

    public void add(Invalidation invalidation) {
        Sql.inTransaction(pool, sql -> {
            // Writers take turns, so no entry appears behind one that a node has read.
            sql.change("LOCK TABLE cache_invalidation IN SHARE ROW EXCLUSIVE MODE");
            long number = sql.number("SELECT max(number) FROM cache_invalidation") + 1;
            sql.change(
                    "INSERT INTO cache_invalidation VALUES (?, ?, ?, ?, ?)",
                    number,
                    invalidation.madeAt,
                    invalidation.origin,
                    invalidation.purge,
                    invalidation.urlHashes.stream().mapToInt(hash -> hash).toArray());
            return sql.change("DELETE FROM cache_invalidation WHERE number <= ?", number - KEPT);
        });
    }

    /** 0 if there is none. */
    public long lastNumber() {
        return Sql.on(pool, sql -> sql.number("SELECT max(number) FROM cache_invalidation"));
    }

    /** The next few entries. */
    public List<Entry> after(long number) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT number, made_at, origin, purge, url_hashes FROM cache_invalidation WHERE number > ?"
                                + " ORDER BY number LIMIT " + PAGE,
                        row -> new Entry(
                                row.getLong(1),
                                new Invalidation(row.getLong(2), row.getLong(3), row.getString(4), Set.of((Integer[])
                                        row.getArray(5).getArray()))),
                        number));
    }
}
