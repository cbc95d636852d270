package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.util.List;
import java.util.Map;

/** What wrk reports of one run, in which every request must succeed. */
record Wrk(double perSecond, long requests, double slowMillis) {
    private static final Map<String, Double> MILLIS = Map.of("us", 0.001, "ms", 1.0, "s", 1000.0);

    /** {@code slowMillis} is the 99th percentile. */
    static Wrk run(int connections, int seconds, String... arguments) {
        String[] all = Site.join(arguments, "-t1", "-c" + connections, "-d" + seconds, "--timeout", "10", "--latency");
        Message report = new Message("", List.of(), Programs.run("wrk", all).output());
        assertThat(report.body()).doesNotContain("Non-2xx", "Socket errors");
        return new Wrk(
                Double.parseDouble(report.find("Requests/sec: +([\\d.]+)")),
                Long.parseLong(report.find("(\\d+) requests in")),
                MILLIS.get(report.find("99% +[\\d.]+(\\w+)")) * Double.parseDouble(report.find("99% +([\\d.]+)")));
    }
}
