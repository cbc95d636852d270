package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import java.time.Duration;

/**
 * The {@code gatehouse.*} settings of the gateway's own listeners.
 *
 * @param own false if requests come through the container's listeners instead
 * @param consolePort the container's plain listener on 127.0.0.1, through which the admin port reaches the console
 * @param shutdownDelay between readiness going off and the ports closing
 */
public record ListenerSettings(
        boolean own,
        String bind,
        int httpPort,
        int consolePort,
        boolean proxyProtocol,
        int connections,
        int connectionsPerAddress,
        Duration headerTimeout,
        Duration idleTimeout,
        int leastRate,
        int streams,
        int resets,
        int continuations,
        Duration shutdownDelay,
        Duration shutdownTimeout) {
    public enum Owner {
        CONTAINER,
        GATEHOUSE
    }

    static ListenerSettings read(ProcessSettings.Values values, int adminPort) {
        ValueType<Integer> port = ValueTypes.integer(1, 65_535);
        ValueType<Integer> count = ValueTypes.integer(1, 10_000_000);
        return new ListenerSettings(
                values.get("listeners", ValueTypes.choice(Owner.class), "container") == Owner.GATEHOUSE,
                values.get("bind", ValueTypes.TEXT, "127.0.0.1"),
                values.get("http-port", port, "8080"),
                values.get("console-port", port, String.valueOf(adminPort % 65_535 + 1)),
                values.get("proxy-protocol", ValueTypes.BOOLEAN, "false"),
                // A connection with TLS takes about as much, most of it outside the heap.
                values.get(
                        "max-connections",
                        count,
                        String.valueOf(Math.min(100_000, Runtime.getRuntime().maxMemory() / (24 << 10)))),
                values.get("max-connections-per-address", count, "4096"),
                values.get("header-timeout", ValueTypes.seconds(1, 3600), "20"),
                values.get("idle-timeout", ValueTypes.seconds(1, 86_400), "60"),
                values.get("min-data-rate", ValueTypes.integer(0, 1_000_000_000), "100"),
                values.get("http2-max-streams", ValueTypes.integer(1, 10_000), "100"),
                values.get("http2-max-resets", count, "2000"),
                values.get("http2-max-continuations", ValueTypes.integer(1, 10_000), "16"),
                values.get("shutdown-delay", ValueTypes.seconds(0, 3600), "0"),
                values.get("shutdown-timeout", ValueTypes.seconds(0, 3600), "30"));
    }
}
