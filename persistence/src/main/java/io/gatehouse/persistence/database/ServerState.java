package io.gatehouse.persistence.database;

import io.gatehouse.persistence.database.DatabaseAddress.Product;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Set;

/** Tells a server that is down from one that is full, and from a standby. Error numbers are MariaDB's. */
final class ServerState {
    private static final Set<Integer> TOO_MANY_CONNECTIONS = Set.of(1040, 1203, 1226);
    private static final Set<Integer> READ_ONLY = Set.of(1290, 1836);

    private ServerState() {}

    static boolean isOutage(SQLException e) {
        return String.valueOf(e.getSQLState()).matches("(08|57P).*");
    }

    /** PgBouncer has one state for all its errors, so its text decides. */
    static boolean isFull(SQLException e) {
        return "53300".equals(e.getSQLState())
                || TOO_MANY_CONNECTIONS.contains(e.getErrorCode())
                || String.valueOf(e.getMessage()).contains("no more connections allowed");
    }

    static boolean isRefusedWrite(SQLException e) {
        return "25006".equals(e.getSQLState()) || READ_ONLY.contains(e.getErrorCode());
    }

    static boolean isWritable(Connection connection, Product product) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet readOnly = statement.executeQuery(
                        product == Product.POSTGRESQL ? "SHOW transaction_read_only" : "SELECT @@read_only")) {
            return readOnly.next() && readOnly.getString(1).matches("(?i)off|0");
        }
    }
}
