package io.gatehouse.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupCommandsTest {
    private static final String ODD_TEXT = "tab\t line\n\\.\n-- End of backup\r zoë 😀";

    @TempDir
    Path folder;

    private String gatehouse(String line) {
        return InProcess.run(Map.of("GATEHOUSE_HOME", folder.toString()), folder, line)
                .output();
    }

    @Test
    void aBackupComesBackWholeOrNotAtAll() throws IOException {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("postgres"))) {
            String from = " --db " + postgres.url("postgres");
            assertThat(gatehouse("backup @all.sql" + from)).contains("no gateway to back up");
            gatehouse("token certificate" + from);
            String event =
                    "INSERT INTO audit_event (happened_at, kind, actor, address, request_id, action, subject, detail) VALUES (now(), 'CHANGE', '', '', '', '', '', ?) RETURNING id";
            postgres.sql(event, ODD_TEXT);
            assertThat(gatehouse("backup @all.sql" + from)).startsWith("Wrote");
            String whole = Files.readString(folder.resolve("all.sql"));
            assertThat(
                            postgres.sql(
                                    "SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relpersistence = 'p' AND relname <> 'gatehouse_schema_history'"))
                    .allMatch(table -> whole.contains("\nCOPY " + table + " ("));

            postgres.sql("CREATE DATABASE other");
            String to = " --db " + postgres.url("other");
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

            Files.writeString(folder.resolve("saved.sql"), "\uFEFF" + whole.replace("\n", "\r\n"));
            assertThat(gatehouse("restore @saved.sql" + to)).startsWith("Restored");
            assertThat(gatehouse("token certificate" + to))
                    .contains("CERTIFICATE")
                    .isEqualTo(gatehouse("token certificate" + from));
            assertThat(postgres.sqlIn("other", "SELECT detail FROM audit_event"))
                    .containsExactly(ODD_TEXT);
            assertThat(postgres.sqlIn("other", event, "")).containsExactly("2");
            assertThat(gatehouse("restore @all.sql" + to)).contains("in use by a gateway");
        }
    }

    @Test
    void installSaysWhatIsMissingAndChangesNothing() throws IOException {
        assertThat(gatehouse("install @")).contains("neither a Payara nor a WildFly");
        Files.createFile(Files.createDirectories(folder.resolve("standalone/configuration"))
                .resolve("standalone.xml"));
        assertThat(gatehouse("install @")).contains("Name it with --db");
        assertThat(folder.toFile().list()).containsExactly("standalone");
    }
}
