package io.gatehouse.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With a mistyped --home or --db, a command that reads, or changes what must exist already, creates nothing. */
@Tag("long")
class MistypedStateTest {
    private static final List<String> NEED_A_GATEWAY = List.of(
            "user list",
            "user remove carol",
            "user disable carol",
            "user enable carol",
            "user unlock carol",
            "user reset-totp carol",
            "keys list",
            "keys rotate url",
            "keys withdraw url 1",
            "token certificate",
            "token verify",
            "export --config @exported",
            "backup @backup.sql");

    @TempDir
    Path folder;

    @BeforeEach
    void writeAConfiguration() throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve("config")).resolve("web.xml"), "<web-app/>");
    }

    private Programs.Result inMistypedHome(String line) {
        Programs.Result result =
                InProcess.run(Map.of("GATEHOUSE_HOME", folder.resolve("typo").toString()), folder, line);
        assertThat(List.of(folder.resolve("typo"), folder.resolve("exported"), folder.resolve("backup.sql")))
                .as(line)
                .noneMatch(Files::exists);
        return result;
    }

    private void assertThatAllAreRefused(String options) {
        for (String line : NEED_A_GATEWAY) {
            Programs.Result result = inMistypedHome(line + options);
            assertThat(result.exitCode()).as(line).isEqualTo(1);
            assertThat(result.output()).as(line).contains("There is no gateway");
        }
        assertThat(inMistypedHome("apply --config @config --dry-run" + options).output())
                .contains("added: web.xml", "would set up a new gateway");
    }

    @Test
    void noHomeIsMade() {
        assertThatAllAreRefused("");
        for (String line : List.of(
                "check --config @config",
                "explain --config @config GET /",
                "components",
                "keybox list -all",
                "keybox inst",
                "keybox renewExpiring -batch")) {
            assertThat(inMistypedHome(line).exitCode()).as(line).isZero();
        }
        for (String action : List.of("check", "delete", "passwd", "access -reset", "gencrl", "exportkey -file @key")) {
            assertThat(inMistypedHome("keybox " + action + " -batch").output())
                    .as(action)
                    .contains("ERROR: There is no ");
        }
    }

    @Test
    void noTablesAndNoMasterKeyAreMade() throws IOException, SQLException {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("postgres"))) {
            String database = " --db " + postgres.url("postgres");
            assertThatAllAreRefused(database);
            assertThat(postgres.sql("SELECT relname FROM pg_class WHERE relnamespace = 'public'::regnamespace"))
                    .isEmpty();

            InProcess.setUpGateway(
                    Map.of("GATEHOUSE_HOME", folder.resolve("home").toString()), database);
            assertThatAllAreRefused(database);
            assertThat(inMistypedHome("user list --home @home" + database).output())
                    .contains("first");
        }
    }
}
