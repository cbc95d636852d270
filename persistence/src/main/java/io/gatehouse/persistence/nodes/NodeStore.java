package io.gatehouse.persistence.nodes;

import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.Sql;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** What the nodes report of themselves and their traffic. Times are the database's, so the nodes' clocks may differ. */
public record NodeStore(ConnectionPool pool) {
    public static final Duration INTERVAL = Duration.ofSeconds(5);
    private static final int STEP_SECONDS = 15;

    /** {@code revision} is 0 while files rule; {@code fault} says why the latest configuration is not in service. */
    public record Report(String name, Instant started, int revision, String fault) {}

    public record Node(Report report, boolean alive) {}

    /** What happened in a stretch of time, and how many sessions there were. */
    public record Sample(
            long requests,
            long clientErrors,
            long serverErrors,
            long micros,
            long logins,
            long failedLogins,
            long sessions) {
        public Sample since(Sample earlier) {
            return new Sample(
                    requests - earlier.requests,
                    clientErrors - earlier.clientErrors,
                    serverErrors - earlier.serverErrors,
                    micros - earlier.micros,
                    logins - earlier.logins,
                    failedLogins - earlier.failedLogins,
                    sessions);
        }
    }

    /** The traffic of all nodes in the {@code seconds} before {@code time}. */
    public record Point(Instant time, int seconds, Sample sample) {}

    public void report(Report node, Sample sample) {
        Sql.inTransaction(pool, sql -> {
            sql.change("""
                    INSERT INTO gateway_node VALUES (?, ?, now(), ?, ?) ON CONFLICT (name) DO UPDATE
                    SET started_at = EXCLUDED.started_at, seen_at = now(), revision = EXCLUDED.revision, fault = EXCLUDED.fault
                    """, node.name, node.started, node.revision, node.fault);
            return sql.change(
                    "INSERT INTO traffic_sample VALUES (now(), ?, ?, ?, ?, ?, ?, ?)",
                    sample.requests,
                    sample.clientErrors,
                    sample.serverErrors,
                    sample.micros,
                    sample.logins,
                    sample.failedLogins,
                    sample.sessions);
        });
    }

    public List<Node> nodes() {
        return Sql.on(
                pool,
                sql -> sql.list(
                        "SELECT name, started_at, revision, fault, seen_at > now() - interval '20 s' FROM gateway_node ORDER BY name",
                        row -> new Node(
                                new Report(
                                        row.getString(1),
                                        row.getTimestamp(2).toInstant(),
                                        row.getInt(3),
                                        row.getString(4)),
                                row.getBoolean(5))));
    }

    /** The last quarter of an hour, in steps that end now. Nodes share their sessions, so those are not added up. */
    public List<Point> recentTraffic() {
        return Sql.on(
                pool,
                sql -> sql.list(
                        """
                SELECT now() - step * interval '1 s', sum(requests), sum(client_errors), sum(server_errors), sum(micros),
                       sum(logins), sum(failed_logins), max(sessions)
                FROM (SELECT *, floor(extract(epoch FROM now() - taken_at) / ?) * ? AS step FROM traffic_sample) samples
                WHERE step BETWEEN 0 AND 899 GROUP BY step ORDER BY step DESC
                """,
                        row -> new Point(
                                row.getTimestamp(1).toInstant(),
                                STEP_SECONDS,
                                new Sample(
                                        row.getLong(2),
                                        row.getLong(3),
                                        row.getLong(4),
                                        row.getLong(5),
                                        row.getLong(6),
                                        row.getLong(7),
                                        row.getLong(8))),
                        STEP_SECONDS,
                        STEP_SECONDS));
    }

    public void prune() {
        Sql.on(
                pool,
                sql -> sql.change("DELETE FROM traffic_sample WHERE taken_at < now() - interval '20 min'")
                        + sql.change("DELETE FROM gateway_node WHERE seen_at < now() - interval '1 hour'"));
    }
}
