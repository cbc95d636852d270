package io.gatehouse.ejb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ConsoleSettingsTest {

    private static ConsoleSettings read(Map<String, String> values) {
        return ConsoleSettings.read(name -> Optional.ofNullable(values.get(name)), Path.of("/home"));
    }

    @Test
    void eachSettingHasADefaultAndARange() {
        assertThat(read(Map.of()))
                .isEqualTo(
                        new ConsoleSettings(Optional.of(Path.of("/home/logs/access.log")), Duration.ofDays(90), false));
        assertThat(read(Map.of(
                        "gatehouse.access-log",
                        "OFF",
                        "gatehouse.audit-days",
                        "7",
                        "gatehouse.console-requires-totp",
                        "on")))
                .isEqualTo(new ConsoleSettings(Optional.empty(), Duration.ofDays(7), true));
        assertThatThrownBy(() -> read(Map.of("gatehouse.audit-days", "0")))
                .hasMessageContaining("gatehouse.audit-days");
    }
}
