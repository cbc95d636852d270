package io.gatehouse.testing;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/** A real PostgreSQL on loopback that can be stopped and started again with its data and port. */
public final class TestPostgres implements AutoCloseable {
    /** The library's own choice is one folder for all users, in which only the first of them can write. */
    private static final File BINARIES =
            new File(System.getProperty("java.io.tmpdir"), "embedded-pg-" + System.getProperty("user.name"));

    private final Path data;
    private final int port = Programs.freePort();
    private final Map<String, String> settings =
            new HashMap<>(Map.of("fsync", "on", "synchronous_commit", "on", "max_connections", "300"));
    private @Nullable EmbeddedPostgres running;

    public TestPostgres(Path data) throws IOException {
        this.data = data;
        start();
    }

    /** Takes effect at the next start. */
    public void configure(String name, String value) {
        settings.put(name, value);
    }

    public void start() throws IOException {
        if (running == null) {
            EmbeddedPostgres.Builder builder = EmbeddedPostgres.builder()
                    .setOverrideWorkingDirectory(BINARIES)
                    .setPort(port)
                    .setDataDirectory(data)
                    .setCleanDataDirectory(false);
            settings.forEach(builder::setServerConfig);
            running = builder.setPGStartupWait(Duration.ofSeconds(60)).start();
        }
    }

    public void stop() throws IOException {
        if (running != null) {
            running.close();
            running = null;
        }
    }

    public int port() {
        return port;
    }

    public String url(String database) {
        return "postgresql://postgres@127.0.0.1:" + port + "/" + database;
    }

    public String jdbcUrl(String database) {
        return "jdbc:postgresql://127.0.0.1:" + port + "/" + database + "?user=postgres";
    }

    /** Runs SQL in a transaction that keeps its locks until it is rolled back or closed. */
    public Connection holding(String locking) throws SQLException {
        Connection connection = connect("postgres");
        try (Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            statement.execute(locking);
            return connection;
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
    }

    private Connection connect(String database) throws SQLException {
        return Objects.requireNonNull(new org.postgresql.Driver().connect(jdbcUrl(database), new Properties()));
    }

    /** Runs SQL in the main database, and returns the first column of what it selects. */
    public List<String> sql(String statement, Object... values) {
        return sqlIn("postgres", statement, values);
    }

    public List<String> sqlIn(String database, String statement, Object... values) {
        try (Connection connection = connect(database);
                PreparedStatement prepared = connection.prepareStatement(statement)) {
            for (int i = 0; i < values.length; i++) {
                prepared.setObject(i + 1, values[i]);
            }
            List<String> column = new ArrayList<>();
            try (ResultSet rows = prepared.execute() ? prepared.getResultSet() : null) {
                while (rows != null && rows.next()) {
                    column.add(rows.getString(1));
                }
            }
            return column;
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void close() throws IOException {
        stop();
    }
}
