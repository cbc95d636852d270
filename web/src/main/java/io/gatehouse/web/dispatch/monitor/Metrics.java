package io.gatehouse.web.dispatch.monitor;

import io.gatehouse.ejb.ExpiringCertificate;
import io.gatehouse.ejb.running.RunningGateway;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes metrics in the text format of Prometheus. */
final class Metrics {
    private static final String PREFIX = "gatehouse_";
    private final StringBuilder text = new StringBuilder();

    Metrics traffic(Traffic traffic) {
        Map<String, Long> statuses = new TreeMap<>();
        for (int i = 0; i < traffic.byStatusClass.size(); i++) {
            statuses.put((i + 1) + "xx", traffic.byStatusClass.get(i).sum());
        }
        labelled("requests_total", "counter", "Answered requests on the public ports.", "status", statuses);
        durations(traffic);
        single("refusals_total", "counter", "Requests that the gateway ended with an error.", traffic.refusals.sum());
        return labelled(
                "logins_total",
                "counter",
                "Attempts at a login or step-up.",
                "result",
                Map.of("passed", traffic.logins.sum(), "failed", traffic.failedLogins.sum()));
    }

    private void durations(Traffic traffic) {
        String name = "request_duration_seconds";
        head(name, "histogram", "From arrival to the end of the response, or to the start of a stream.");
        long count = 0;
        for (int i = 0; i < traffic.byDuration.size(); i++) {
            count += traffic.byDuration.get(i).sum();
            line(
                    name + "_bucket"
                            + label(
                                    "le",
                                    i < Traffic.BOUNDS_MICROS.size() ? seconds(Traffic.BOUNDS_MICROS.get(i)) : "+Inf"),
                    count);
        }
        line(name + "_sum", seconds(traffic.micros.sum()));
        line(name + "_count", count);
    }

    Metrics gateway(RunningGateway gateway) {
        labelled(
                "backend_up",
                "gauge",
                "0 while a back end's server is marked down.",
                "server",
                by(
                        gateway.backEnds(),
                        RunningGateway.BackEnd::address,
                        server -> server.health() == RunningGateway.Health.DOWN ? 0L : 1L));
        List<RunningGateway.CacheUse> caches = gateway.caches();
        labelled(
                "cache_hits_total",
                "counter",
                "Requests answered from a cache.",
                "cache",
                by(caches, RunningGateway.CacheUse::name, RunningGateway.CacheUse::hits));
        return labelled(
                "cache_misses_total",
                "counter",
                "Requests that a cache passed on.",
                "cache",
                by(caches, RunningGateway.CacheUse::name, RunningGateway.CacheUse::misses));
    }

    Metrics expiring(List<ExpiringCertificate> certificates) {
        return labelled(
                "certificate_expiry_time_seconds",
                "gauge",
                "When a certificate that is near its end expires.",
                "where",
                by(
                        certificates,
                        ExpiringCertificate::where,
                        each -> each.notAfter().getEpochSecond()));
    }

    private static <T> Map<String, Long> by(List<T> items, Function<T, String> name, Function<T, Long> value) {
        return items.stream().collect(Collectors.toMap(name, value, Math::min));
    }

    Metrics single(String name, String type, String help, long value) {
        head(name, type, help);
        line(name, value);
        return this;
    }

    private Metrics labelled(String name, String type, String help, String label, Map<String, Long> values) {
        head(name, type, help);
        new TreeMap<>(values).forEach((key, value) -> line(name + label(label, key), value));
        return this;
    }

    private void head(String name, String type, String help) {
        text.append("# HELP " + PREFIX + name + " " + help + "\n# TYPE " + PREFIX + name + " " + type + "\n");
    }

    private void line(String series, Object value) {
        text.append(PREFIX + series + " " + value + "\n");
    }

    private static String label(String name, String value) {
        return "{" + name + "=\"" + value.replaceAll("[\\\\\"]", "\\\\$0").replace("\n", "\\n") + "\"}";
    }

    private static String seconds(long micros) {
        return BigDecimal.valueOf(micros, 6).stripTrailingZeros().toPlainString();
    }

    @Override
    public String toString() {
        return text.toString();
    }
}
