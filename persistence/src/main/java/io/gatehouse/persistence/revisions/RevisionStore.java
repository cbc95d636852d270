package io.gatehouse.persistence.revisions;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** The numbered configurations, of which the latest is active, and the administrators' drafts. Content is sealed. */
public record RevisionStore(ConnectionPool pool, SealingKey key) {
    public static final int MAX_COMMENT = 300;
    private static final String ABOUT = "SELECT number, created_at, author, comment FROM config_revision ";

    public record Revision(int number, Instant created, String author, String comment) {}

    /** {@code base} is the revision from which the draft started. */
    public record Draft<T>(int base, T files) {}

    public static RevisionStore of(GatewayDatabase database) {
        return new RevisionStore(database.pool(), database.keys().dataKey("configuration"));
    }

    public Optional<Revision> active() {
        return history(Integer.MAX_VALUE, 1).stream().findFirst();
    }

    /** The latest revisions before that number. */
    public List<Revision> history(int before, int limit) {
        return Sql.on(
                pool,
                sql -> sql.list(
                        ABOUT + "WHERE number < ? ORDER BY number DESC LIMIT ?",
                        row -> new Revision(
                                row.getInt(1), row.getTimestamp(2).toInstant(), row.getString(3), row.getString(4)),
                        before,
                        limit));
    }

    public Optional<byte[]> content(int number) {
        return Sql.on(
                pool,
                sql -> sql.first(
                        "SELECT sealed_files FROM config_revision WHERE number = ?",
                        row -> open(row.getBytes(1), "revision " + number),
                        number));
    }

    /**
     * Makes this the revision after {@code base}; false if another has got there first. Nothing is stored if
     * {@code trial} throws.
     */
    public boolean add(int base, String author, String comment, byte[] content, Runnable trial) {
        int number = base + 1;
        return Sql.inTransaction(pool, sql -> {
            boolean added = sql.change(
                            "INSERT INTO config_revision VALUES (?, now(), ?, left(?, ?), ?) ON CONFLICT DO NOTHING",
                            number,
                            author,
                            comment.replaceAll("\\p{Cc}", " "),
                            MAX_COMMENT,
                            key.seal(content, "revision " + number))
                    > 0;
            if (added) {
                trial.run();
            }
            return added;
        });
    }

    public Optional<Draft<byte[]>> draft(String author) {
        return Sql.on(
                pool,
                sql -> sql.first(
                        "SELECT base, sealed_files FROM config_draft WHERE author = ?",
                        row -> new Draft<>(row.getInt(1), open(row.getBytes(2), "draft " + author)),
                        author));
    }

    public List<String> draftAuthors() {
        return Sql.on(
                pool, sql -> sql.list("SELECT author FROM config_draft ORDER BY author", row -> row.getString(1)));
    }

    public void saveDraft(String author, int base, byte[] content) {
        Sql.on(pool, sql -> sql.change("""
                INSERT INTO config_draft VALUES (?, ?, ?)
                ON CONFLICT (author) DO UPDATE SET base = EXCLUDED.base, sealed_files = EXCLUDED.sealed_files
                """, author, base, key.seal(content, "draft " + author)));
    }

    public void dropDraft(String author) {
        Sql.on(pool, sql -> sql.change("DELETE FROM config_draft WHERE author = ?", author));
    }

    private byte[] open(byte[] sealed, String context) {
        return key.open(sealed, context)
                .orElseThrow(() -> new KeyboxException("The stored " + context + " is damaged."));
    }
}
