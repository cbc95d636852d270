package io.gatehouse.persistence.database;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Plain SQL on one connection, for tables that are logs and lists rather than entities. */
public record Sql(Connection connection) {

    @FunctionalInterface
    public interface Row<T> {
        T read(ResultSet row) throws SQLException;
    }

    @FunctionalInterface
    public interface Work<T> {
        T run(Sql sql) throws SQLException;
    }

    public static <T> T on(ConnectionPool pool, Work<T> work) {
        return pool.call(connection -> work.run(new Sql(connection)));
    }

    /** Commits if the work returns. The pool rolls back what a returned connection has left open. */
    public static <T> T inTransaction(ConnectionPool pool, Work<T> work) {
        return pool.call(connection -> {
            connection.setAutoCommit(false);
            T result = work.run(new Sql(connection));
            connection.commit();
            return result;
        });
    }

    /** A LIKE pattern that finds the text anywhere. */
    public static String containing(String text) {
        return "%" + text.replace("\0", "").replaceAll("[\\\\%_]", "\\\\$0") + "%";
    }

    public <T> List<T> list(String query, Row<T> reader, Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(query)) {
            bind(statement, values);
            List<T> read = new ArrayList<>();
            try (ResultSet rows = statement.executeQuery()) {
                while (rows.next()) {
                    read.add(reader.read(rows));
                }
            }
            return read;
        }
    }

    public <T> Optional<T> first(String query, Row<T> reader, Object... values) throws SQLException {
        return list(query, reader, values).stream().findFirst();
    }

    /** For a query that gives one number; 0 for NULL or no row. */
    public long number(String query, Object... values) throws SQLException {
        return first(query, row -> row.getLong(1), values).orElse(0L);
    }

    /** Returns the number of changed rows. */
    public int change(String command, Object... values) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            bind(statement, values);
            return statement.executeUpdate();
        }
    }

    public int changeAll(String command, List<Object[]> rows) throws SQLException {
        try (PreparedStatement statement = connection.prepareStatement(command)) {
            for (Object[] values : rows) {
                bind(statement, values);
                statement.addBatch();
            }
            return statement.executeBatch().length;
        }
    }

    private static void bind(PreparedStatement statement, Object[] values) throws SQLException {
        for (int i = 0; i < values.length; i++) {
            statement.setObject(i + 1, values[i] instanceof Instant time ? time.atOffset(ZoneOffset.UTC) : values[i]);
        }
    }
}
