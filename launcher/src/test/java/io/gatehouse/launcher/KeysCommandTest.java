package io.gatehouse.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.launcher.main.Main;
import io.gatehouse.testing.TestPostgres;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code gatehouse keys} on a real PostgreSQL. */
@Tag("long")
class KeysCommandTest {
    @TempDir
    Path folder;

    private final Map<String, String> environment = new HashMap<>();

    private String gatehouse(String input, String command) {
        StringWriter output = new StringWriter();
        PrintWriter both = new PrintWriter(output, true);
        int code = Main.execute(
                new Terminal(new ByteArrayInputStream(input.getBytes(UTF_8)), both, both, environment),
                command.split(" "));
        return code + " " + output;
    }

    @Test
    void keysRotateAndOutliveChangesOfTheMasterKeyAlsoInterruptedOnes() throws IOException {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"))) {
            Path masterKey = folder.resolve("home/master.key");
            environment.putAll(Map.of(
                    "GATEHOUSE_HOME",
                    folder.resolve("home").toString(),
                    "GATEHOUSE_DB",
                    postgres.url("postgres"),
                    "GATEHOUSE_KEY_PUBLICATION",
                    "3650d"));
            InProcess.setUpGateway(environment, "");
            assertThat(gatehouse("", "keys rotate url"))
                    .contains("url key 2: published, will be used from "
                            + Instant.now()
                                    .plus(Duration.ofDays(3650))
                                    .toString()
                                    .substring(0, 4));
            assertThat(gatehouse("", "keys rotate url --in 1s")).startsWith("1").contains("not between 3s");
            assertThat(gatehouse("", "keys withdraw url 1")).startsWith("1").contains("not retiring");
            assertThat(gatehouse("", "keys rotate session totp"))
                    .contains("session key 2: published", "totp key 2: published");

            String first = Files.readString(masterKey);

            assertThat(gatehouse("short", "keys change-master --key-stdin"))
                    .startsWith("1")
                    .contains("too short");
            assertThat(gatehouse("", "keys change-master"))
                    .startsWith("0")
                    .doesNotContain(Files.readString(masterKey).strip());
            assertThat(Files.readString(masterKey)).isNotEqualTo(first);

            Files.move(masterKey, folder.resolve("home/master.key.new"));
            Files.writeString(masterKey, first);
            assertThat(gatehouse("", "keys list")).startsWith("1").contains("A change was interrupted");
            assertThat(gatehouse("", "keys change-master")).startsWith("0").contains("finished first");

            environment.put("GATEHOUSE_MASTER_KEY", Files.readString(masterKey));
            assertThat(gatehouse("", "keys change-master")).startsWith("1").contains("--key-stdin");
            assertThat(gatehouse("a key that the operator has stored safely\r\n", "keys change-master --key-stdin"))
                    .startsWith("0");
            environment.put("GATEHOUSE_MASTER_KEY", "a key that the operator has stored safely");
            assertThat(gatehouse("", "keys list"))
                    .contains("signing key 1: active", "url key 1: active", "url key 2: published");
        }
    }
}
