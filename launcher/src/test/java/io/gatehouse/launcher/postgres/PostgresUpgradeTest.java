package io.gatehouse.launcher.postgres;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.launcher.BuildInfo;
import io.gatehouse.persistence.database.ConnectStrings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.Statement;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A home in which an earlier release has unpacked its PostgreSQL. */
@Tag("long")
class PostgresUpgradeTest {
    @TempDir
    Path folder;

    @Test
    void aServerThatStillRunsFromTheFormerProgramsIsReplacedAndTheyAreRemoved() throws Exception {
        String version = BuildInfo.read().postgresVersion();
        PostgresCluster leftBehind = new PostgresCluster(folder);
        try {
            leftBehind.startAndGetUrl();
            String formerProcess =
                    Files.readAllLines(folder.resolve("data/postmaster.pid")).get(0);
            Path former = Files.move(folder.resolve("postgresql-" + version), folder.resolve("postgresql-17.5"));

            try (EmbeddedPostgres postgres = EmbeddedPostgres.open(folder);
                    Connection connection =
                            ConnectStrings.postgres(postgres.url()).dataSource().getConnection();
                    Statement statement = connection.createStatement();
                    ResultSet row = statement.executeQuery("SHOW server_version")) {
                assertThat(row.next()).isTrue();
                assertThat(version).startsWith(row.getString(1) + ".");
                assertThat(Files.readAllLines(folder.resolve("data/postmaster.pid"))
                                .get(0))
                        .isNotEqualTo(formerProcess);
                assertThat(former).doesNotExist();
            }
        } finally {
            leftBehind.stop();
        }
    }
}
