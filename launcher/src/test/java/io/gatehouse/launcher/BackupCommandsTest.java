package io.gatehouse.launcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gatehouse.db.Migrations;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class BackupCommandsTest {
    private static final String ODD_TEXT = "tab\t line\n\\.\n-- End of backup\r zoë 😀";

    @TempDir
    Path folder;

    private String gatehouse(String line) {
        return InProcess.run(Map.of("GATEHOUSE_HOME", folder.toString()), folder, line)
                .output();
    }

    @Test
    void aBackupComesBackWholeOrNotAtAll() throws IOException, SQLException {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("postgres"))) {
            String from = " --db " + postgres.url("postgres");
            assertThat(gatehouse("backup @all.sql" + from)).contains("no gateway to back up");
            InProcess.setUpGateway(Map.of("GATEHOUSE_HOME", folder.toString()), from);
            gatehouse("token certificate" + from);
            String event =
                    "INSERT INTO audit_event (happened_at, kind, actor, address, request_id, action, subject, detail) VALUES (now(), 'CHANGE', '', '', '', '', '', ?) RETURNING id";
            postgres.sql(event, ODD_TEXT);
            assertThat(gatehouse("backup @all.sql" + from))
                    .startsWith("Wrote")
                    .contains("from the database postgresql://127.0.0.1:" + postgres.port() + "/postgres.");
            String whole = Files.readString(folder.resolve("all.sql"));
            assertThat(
                            postgres.sql(
                                    "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relpersistence = 'p' AND relname NOT IN ('gatehouse_schema_history', 'relay_state')"))
                    .allMatch(table -> whole.contains("\nCOPY " + table + " ("));

            postgres.sql("CREATE DATABASE other");
            String to = " --db " + postgres.url("other");
            assertThat(gatehouse("backup @all.sql")).contains("has no embedded database");
            assertThat(folder.resolve("database")).doesNotExist();
            assertThat(gatehouse("backup @all.sql" + to)).contains("/other. It holds no gateway's data");
            Map<String, String> refused = Map.of(
                    whole.substring(0, whole.lastIndexOf("--")),
                    "cut short",
                    whole.replaceFirst("schema \\d+", "schema 9999"),
                    "not a backup of this or an earlier release",
                    whole.replace("COPY conf ", "COPY pg_authid "),
                    "damaged",
                    "",
                    "not a backup");
            for (Map.Entry<String, String> bad : refused.entrySet()) {
                Files.writeString(folder.resolve("bad.sql"), bad.getKey());
                assertThat(gatehouse("restore @bad.sql" + to)).contains(bad.getValue());
            }
            assertThat(gatehouse("restore @all.sql --home @elsewhere" + to)).contains("the master key is missing");
            assertThat(postgres.sqlIn("other", "SELECT purpose FROM gateway_key"))
                    .isEmpty();
            assertThat(gatehouse("backup @all.sql" + to)).contains("holds no gateway's data");
            assertThat(folder.resolve("all.sql")).hasContent(whole);

            Files.writeString(folder.resolve("saved.sql"), "\uFEFF" + whole.replace("\n", "\r\n"));
            assertThat(gatehouse("restore @saved.sql" + to)).startsWith("Restored");
            assertThat(gatehouse("token certificate" + to))
                    .contains("CERTIFICATE")
                    .isEqualTo(gatehouse("token certificate" + from));
            assertThat(postgres.sqlIn("other", "SELECT detail FROM audit_event WHERE id = 2"))
                    .containsExactly(ODD_TEXT);
            assertThat(postgres.sqlIn("other", event, "")).containsExactly("3");
            assertThat(gatehouse("restore @all.sql" + to)).contains("in use by a gateway");

            assertThatABackupLeavesTheSchemaAlone(postgres);
        }
    }

    private void assertThatABackupLeavesTheSchemaAlone(TestPostgres postgres) throws IOException, SQLException {
        String otherKey = Secrets.randomText(32);
        assertThat(InProcess.run(
                                Map.of("GATEHOUSE_MASTER_KEY", otherKey),
                                folder,
                                "backup @old.sql --home @ --db " + postgres.url("postgres"))
                        .output())
                .contains("was set up with another one");

        postgres.sql("CREATE DATABASE earlier");
        Migrations.apply(ConnectStrings.postgres(postgres.url("earlier")).dataSource(), 1);
        postgres.sqlIn("earlier", "INSERT INTO user_account (user_id, password) VALUES ('carol', '')");
        assertThat(gatehouse("backup @old.sql --db " + postgres.url("earlier"))).startsWith("Wrote");
        assertThat(folder.resolve("old.sql")).content().startsWith("-- Gatehouse backup, format 1, schema 1\n");
        assertThat(postgres.sqlIn("earlier", "SELECT max(version) FROM gatehouse_schema_history"))
                .containsExactly("1");

        // As when leaving the embedded database: the home's settings name the new one.
        postgres.sql("CREATE DATABASE moved");
        Files.writeString(folder.resolve("settings.properties"), "gatehouse.db=" + postgres.url("moved"));
        assertThat(gatehouse("restore @old.sql")).startsWith("Restored");
        assertThat(gatehouse("user list")).contains("carol");
        assertThat(gatehouse("backup @new.sql")).startsWith("Wrote").contains("/moved.");

        postgres.sqlIn("moved", "UPDATE gatehouse_schema_history SET version = '9999' WHERE version = '1'");
        assertThat(gatehouse("backup @new.sql")).contains("A later release");
    }

    @Test
    void installSaysWhatIsMissingAndChangesNothing() throws IOException {
        assertThat(gatehouse("install @")).contains("neither a Payara nor a WildFly");
        Files.createFile(Files.createDirectories(folder.resolve("standalone/configuration"))
                .resolve("standalone.xml"));
        assertThat(gatehouse("install @")).contains("Name it with --db");
        assertThat(folder.toFile().list()).containsExactly("standalone");
    }

    @Test
    void installWarnsThatTheServerIsAnotherUsers() throws IOException {
        assumeTrue(System.getProperty("user.name").equals("root"), "Only root can give a file away.");
        Path configuration = Files.createDirectories(folder.resolve("standalone/configuration"));
        Programs.run(
                "chown",
                "nobody",
                Files.createFile(configuration.resolve("standalone.xml")).toString());
        assertThat(gatehouse("install @")).contains("belongs to nobody", "chown -R");
        assertThat(configuration.toFile().list()).containsExactly("standalone.xml");
    }
}
