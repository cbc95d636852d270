package io.gatehouse.ejb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SettingsFileTest {
    @TempDir
    Path home;

    private ProcessSettings read() {
        Map<String, String> given = Map.of("gatehouse.home", home.toString(), "gatehouse.admin-port", "2");
        return ProcessSettings.read(SettingsFile.behind(name -> Optional.ofNullable(given.get(name))));
    }

    @Test
    void theFileGivesWhatNoOtherSourceDoes() throws IOException {
        Path file = home.resolve(SettingsFile.NAME);
        Files.writeString(
                file,
                "# mine\r\n gatehouse.https-port = 7 \r\ngatehouse.admin-port=1\r\ngatehouse.db=old\r\n",
                StandardCharsets.UTF_16);
        SettingsFile.update(home, Map.of("gatehouse.db", "a\\b=${c}"));

        assertThat(List.of(read().httpsPort(), read().adminPort(), read().database()))
                .containsExactly(7, 2, Optional.of("a\\b=${c}"));
        assertThat(file).content().startsWith("# mine").doesNotContain("old");
    }

    @Test
    void anUnknownNameIsRefusedWithoutShowingItsValue() throws IOException {
        Files.writeString(home.resolve(SettingsFile.NAME), "\ngatehouse.database=secret");
        assertThatThrownBy(this::read)
                .hasMessageContainingAll("settings.properties:2", "gatehouse.db")
                .hasMessageNotContaining("secret");
    }
}
