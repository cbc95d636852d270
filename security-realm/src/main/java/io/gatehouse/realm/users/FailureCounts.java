package io.gatehouse.realm.users;

import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Counts recent failures by subject. Times are seconds since 1970. */
public interface FailureCounts {

    /** No lock lasts longer. */
    Duration LONGEST_MEMORY = Duration.ofDays(1);

    record Count(int failures, long last) {}

    /** Those of the subjects that have a count. */
    Map<String, Count> find(List<String> subjects);

    /** Counts one more for each. Counts whose last failure was before {@code forgetBefore} start anew. */
    void add(List<String> subjects, long now, long forgetBefore);

    void clear(String subject);

    /** Shared by all nodes, in the login_failure table of a PostgreSQL database. */
    static FailureCounts inDatabase(Jdbc database) {
        return new FailureCounts() {
            @Override
            public Map<String, Count> find(List<String> subjects) {
                return database
                        .query(
                                "SELECT subject, failures, last_failure FROM login_failure WHERE subject = ANY (?)",
                                Collections.singletonList(subjects.toArray(String[]::new)),
                                row -> Map.entry(row.getString(1), new Count(row.getInt(2), row.getLong(3))))
                        .stream()
                        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
            }

            @Override
            public void add(List<String> subjects, long now, long forgetBefore) {
                // In one order, so that two writers cannot wait for each other's rows.
                database.update("""
                        INSERT INTO login_failure AS f SELECT subject, 1, ? FROM unnest(?::text[]) subject ORDER BY subject
                        ON CONFLICT (subject) DO UPDATE
                        SET failures = CASE WHEN f.last_failure < ? THEN 1 ELSE f.failures + 1 END, last_failure = EXCLUDED.last_failure
                        """, List.of(now, subjects.toArray(String[]::new), forgetBefore));
                database.update("""
                        DELETE FROM login_failure WHERE subject IN
                        (SELECT subject FROM login_failure WHERE last_failure < ? LIMIT 30 FOR UPDATE SKIP LOCKED)
                        """, List.of(now - LONGEST_MEMORY.toSeconds()));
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
            public synchronized Map<String, Count> find(List<String> subjects) {
                Map<String, Count> found = new HashMap<>();
                subjects.stream()
                        .filter(counts::containsKey)
                        .forEach(subject -> found.put(subject, counts.get(subject)));
                return found;
            }

            @Override
            public synchronized void add(List<String> subjects, long now, long forgetBefore) {
                for (String subject : subjects) {
                    Count old = counts.remove(subject);
                    counts.put(subject, new Count(old == null || old.last < forgetBefore ? 1 : old.failures + 1, now));
                    if (counts.size() > 100_000) {
                        counts.remove(counts.keySet().iterator().next());
                    }
                }
            }

            @Override
            public synchronized void clear(String subject) {
                counts.remove(subject);
            }
        };
    }
}
