package io.gatehouse.persistence.database;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import org.postgresql.PGConnection;

/**
 * Recognises a pooler such as PgBouncer in front of PostgreSQL. It may give each transaction to another server process,
 * so nothing can be left in the session: no setting and no prepared statement.
 */
final class Pooler {
    private Pooler() {}

    /** For each new connection. A pooler announces a process id of its own making. */
    static void detect(Connection connection) throws SQLException {
        PGConnection postgres = connection.unwrap(PGConnection.class);
        try (Statement statement = connection.createStatement();
                ResultSet process = statement.executeQuery("SELECT pg_backend_pid()")) {
            if (!process.next() || process.getInt(1) != postgres.getBackendPID()) {
                postgres.setPrepareThreshold(0);
            }
        }
    }

    static boolean isInFrontOf(Connection connection) throws SQLException {
        return connection.isWrapperFor(PGConnection.class)
                && connection.unwrap(PGConnection.class).getPrepareThreshold() == 0;
    }
}
