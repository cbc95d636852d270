package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.keys.KeySchedule;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * The {@code gatehouse.*} settings of this process. What happens to requests is in the XML instead.
 *
 * @param workerThreads how many threads the server has for requests
 */
public record ProcessSettings(
        Path home,
        Optional<String> database,
        Optional<Path> configFolder,
        MasterKey masterKey,
        KeySchedule keySchedule,
        boolean allowExec,
        int httpsPort,
        int adminPort,
        int workerThreads,
        Duration bodyTimeout,
        Duration reaperInterval,
        Duration pollInterval,
        List<Cidr> trustedProxies,
        List<Cidr> adminAddresses,
        ListenerSettings listeners,
        CertificateSettings certificates) {

    private static final ValueType<List<Cidr>> RANGES = ValueType.of("address ranges", Cidr::parseList);

    /** Throws {@link InvalidValueException}, naming the setting. */
    public static ProcessSettings read(Function<String, Optional<String>> source) {
        Values values = new Values(
                name -> source.apply("gatehouse." + name).map(String::strip).filter(text -> !text.isEmpty()));
        Path home = values.text
                .apply("home")
                .map(Path::of)
                .orElse(Path.of(System.getProperty("user.home"), ".gatehouse"))
                .toAbsolutePath();
        int adminPort = values.get("admin-port", ValueTypes.integer(1, 65_535), "9443");
        return new ProcessSettings(
                home,
                values.text.apply("db"),
                values.text.apply("config").map(Path::of),
                new MasterKey(values.text.apply("master-key"), home),
                keySchedule(values),
                values.get("allow-exec", ValueTypes.BOOLEAN, "false"),
                values.get("https-port", ValueTypes.integer(1, 65_535), "8443"),
                adminPort,
                values.get("worker-threads", ValueTypes.integer(4, 10_000), "256"),
                values.get("body-timeout", ValueTypes.seconds(1, 86_400), "60"),
                values.get("reaper-interval", ValueTypes.seconds(1, 3600), "10"),
                values.get("config-poll-millis", ValueTypes.millis(10, 3_600_000), "250"),
                values.get("trusted-proxies", RANGES, ""),
                values.get("admin-addresses", RANGES, "127.0.0.0/8, ::1"),
                ListenerSettings.read(values, adminPort),
                CertificateSettings.read(values));
    }

    private static KeySchedule keySchedule(Values values) {
        ValueType<Duration> span = TimeSpans.atLeast(Duration.ZERO);
        return new KeySchedule(
                // Back ends that were given one certificate would break, so signing keys rotate only if the operator
                // says so.
                values.get("signing-key-rotation", span, "0"),
                values.get("url-key-rotation", span, "90d"),
                values.get("key-publication", TimeSpans.atLeast(KeySchedule.SHORTEST_PUBLICATION), "1h"),
                values.get("url-key-retention", span, "400d"),
                values.get("certificate-warning", span, "30d"),
                values.get("session-key-rotation", span, "90d"),
                values.get("totp-key-rotation", span, "90d"));
    }

    record Values(Function<String, Optional<String>> text) {
        <T> T get(String name, ValueType<T> type, String usual) {
            try {
                return type.parse(text.apply(name).orElse(usual));
            } catch (InvalidValueException e) {
                throw new InvalidValueException("The setting gatehouse." + name + " is wrong: " + e.reason());
            }
        }
    }

    public Variables variables() {
        return new Variables(System.getenv(), allowExec);
    }

    /** Nothing if no database is set. */
    public Optional<DatabaseAddress> databaseAddress() {
        try {
            return database.map(ConnectStrings::postgres);
        } catch (IllegalArgumentException e) {
            throw new InvalidValueException("The database address is wrong: " + e.getMessage() + ".");
        }
    }

    @Override
    public String toString() {
        return "settings for " + home;
    }
}
