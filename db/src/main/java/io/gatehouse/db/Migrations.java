package io.gatehouse.db;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.FlywayException;

/** Brings a PostgreSQL database to the schema of this release. Several nodes may do so at once. */
public final class Migrations {
    /** Any number that nothing else uses as an advisory lock. */
    private static final long LOCK = 0x6761_7465_686f_7573L;

    private Migrations() {}

    /** The number of the last migration. */
    public static int latest() {
        String last = BundledScripts.NAMES.get(BundledScripts.NAMES.size() - 1);
        return Integer.parseInt(last.substring(1, last.indexOf('_')));
    }

    public static void apply(DataSource database) throws SQLException {
        apply(database, latest());
    }

    /** Stops at the schema of an earlier release, so that its backup fits. */
    public static void apply(DataSource database, int version) throws SQLException {
        // Flyway's own lock starts only once its table exists, too late for nodes that meet an empty database together.
        try (Connection turn = database.getConnection();
                Statement statement = turn.createStatement()) {
            turn.setAutoCommit(false);
            statement.execute("SELECT pg_advisory_xact_lock(" + LOCK + ")");
            migrate(database, version);
            turn.rollback();
        }
    }

    private static void migrate(DataSource database, int version) throws SQLException {
        try {
            Flyway.configure(Migrations.class.getClassLoader())
                    .dataSource(database)
                    .resourceProvider(new BundledScripts())
                    .javaMigrationClassProvider(List::of)
                    .table("gatehouse_schema_history")
                    .target(String.valueOf(version))
                    // Other tables may share the schema; version 0 marks it without skipping a migration.
                    .baselineOnMigrate(true)
                    .baselineVersion("0")
                    // A schema from a later release is refused.
                    .ignoreMigrationPatterns(new String[0])
                    .load()
                    .migrate();
        } catch (FlywayException e) {
            throw new SQLException("The schema cannot be brought up to date: " + e.getMessage(), e);
        }
    }
}
