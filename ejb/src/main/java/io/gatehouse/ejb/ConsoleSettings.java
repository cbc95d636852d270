package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueTypes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/**
 * The {@code gatehouse.*} settings of the console and the logs.
 *
 * @param accessLog nothing if it is switched off
 */
public record ConsoleSettings(Optional<Path> accessLog, Duration auditRetention, boolean requiresTotp) {
    /** The console's session cookie, as its web.xml names it. */
    public static final String COOKIE = "gatehouse-console";
    /** Holds a login to the console while the browser is at a provider. */
    public static final String ATTEMPT_COOKIE = "__Host-gatehouse-console-attempt";

    public static ConsoleSettings ofProcess(Path home) {
        return read(SettingsFile.behindServer(), home);
    }

    static ConsoleSettings read(Function<String, Optional<String>> source, Path home) {
        ProcessSettings.Values values = new ProcessSettings.Values(
                name -> source.apply("gatehouse." + name).map(String::strip).filter(text -> !text.isEmpty()));
        return new ConsoleSettings(
                Optional.of(values.get("access-log", ValueTypes.TEXT, "logs/access.log"))
                        .filter(file -> !file.equalsIgnoreCase("off"))
                        .map(home::resolve),
                Duration.ofDays(values.get("audit-days", ValueTypes.integer(1, 36_500), "90")),
                values.get("console-requires-totp", ValueTypes.BOOLEAN, "false"));
    }
}
