package io.gatehouse.realm.users;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Counts recent failures by subject. Times are seconds since 1970. */
public interface FailureCounts {

    record Count(int failures, long last) {}

    Optional<Count> find(String subject);

    /** Counts one more. Counts whose last failure was before {@code forgetBefore} start anew. */
    void add(String subject, long now, long forgetBefore);

    void clear(String subject);

    /** Shared by all nodes, in the login_failure table of a PostgreSQL database. */
    static FailureCounts inDatabase(Jdbc database) {
        return new FailureCounts() {
            @Override
            public Optional<Count> find(String subject) {
                return database
                        .query(
                                "SELECT failures, last_failure FROM login_failure WHERE subject = ?",
                                List.of(subject),
                                row -> new Count(row.getInt(1), row.getLong(2)))
                        .stream()
                        .findFirst();
            }

            @Override
            public void add(String subject, long now, long forgetBefore) {
                database.update("""
                        INSERT INTO login_failure AS f VALUES (?, 1, ?) ON CONFLICT (subject) DO UPDATE
                        SET failures = CASE WHEN f.last_failure < ? THEN 1 ELSE f.failures + 1 END, last_failure = EXCLUDED.last_failure
                        """, List.of(subject, now, forgetBefore));
                database.update("""
                        DELETE FROM login_failure WHERE subject IN
                        (SELECT subject FROM login_failure WHERE last_failure < ? LIMIT 10 FOR UPDATE SKIP LOCKED)
                        """, List.of(now - Throttle.LONGEST_LOCK.toSeconds()));
            }

            @Override
            public void clear(String subject) {
                database.update("DELETE FROM login_failure WHERE subject = ?", List.of(subject));
            }
        };
    }

    /** For one process, with the 100,000 subjects that failed last. */
    static FailureCounts inMemory() {
        Map<String, Count> counts = new LinkedHashMap<>();
        return new FailureCounts() {
            @Override
            public synchronized Optional<Count> find(String subject) {
                return Optional.ofNullable(counts.get(subject));
            }

            @Override
            public synchronized void add(String subject, long now, long forgetBefore) {
                Count old = counts.remove(subject);
                counts.put(subject, new Count(old == null || old.last < forgetBefore ? 1 : old.failures + 1, now));
                if (counts.size() > 100_000) {
                    counts.remove(counts.keySet().iterator().next());
                }
            }

            @Override
            public synchronized void clear(String subject) {
                counts.remove(subject);
            }
        };
    }
}
