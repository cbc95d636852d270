package io.gatehouse.persistence.database;

import io.gatehouse.persistence.database.DatabaseAddress.Product;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/**
 * Lets the server give up on a lock or a statement before the socket does, which would look like an outage. Only pooled
 * connections have these limits; migrations, backups and restores open their own.
 */
record ServerTimeouts(Product product, long socketMillis) {

    /** For each new connection. */
    void setForSession(Connection connection) throws SQLException {
        if (socketMillis > 0 && !Pooler.isInFrontOf(connection)) {
            set(connection, "SESSION");
        }
    }

    /** Behind a pooler, begins a transaction that has the limits, and returns true. The caller commits it. */
    boolean beginIfBehindPooler(Connection connection) throws SQLException {
        if (socketMillis == 0 || !Pooler.isInFrontOf(connection)) {
            return false;
        }
        connection.setAutoCommit(false);
        set(connection, "LOCAL");
        return true;
    }

    private void set(Connection connection, String scope) throws SQLException {
        long lockMillis = socketMillis * 3 / 5;
        long statementMillis = socketMillis * 4 / 5;
        try (Statement statement = connection.createStatement()) {
            statement.execute(
                    product == Product.POSTGRESQL
                            // The last frees the locks of a node that has been cut off.
                            ? ("SET %1$s lock_timeout = %2$s; SET %1$s statement_timeout = %3$s;"
                                            + " SET %1$s idle_in_transaction_session_timeout = %4$s")
                                    .formatted(scope, lockMillis, statementMillis, socketMillis * 6)
                            // MySQL skips the comment.
                            : "SET innodb_lock_wait_timeout = %1$s, lock_wait_timeout = %1$s /*M! , max_statement_time = %2$s */"
                                    .formatted(Math.max(1, lockMillis / 1000), statementMillis / 1000.0));
        }
    }
}
