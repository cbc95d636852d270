package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/**
 * What a load generator reports of one run.
 *
 * @param requests those that succeeded; only they count for the rate
 * @param slowMillis the 99th percentile, which h2load does not give
 */
record Load(double perSecond, long requests, long failures, OptionalDouble slowMillis) {
    private static final Map<String, Double> MILLIS = Map.of("us", 0.001, "ms", 1.0, "s", 1000.0);

    static Load wrk(int connections, int seconds, String... arguments) {
        String[] all = Site.join(arguments, "-t1", "-c" + connections, "-d" + seconds, "--timeout", "10", "--latency");
        Message report = run("wrk", all);
        long replies = Long.parseLong(report.find("(\\d+) requests in"));
        long refused = sum(report, "Non-2xx or 3xx responses: (\\d+)");
        return new Load(
                Double.parseDouble(report.find("Requests/sec: +([\\d.]+)"))
                        * (replies - refused)
                        / Math.max(1, replies),
                replies - refused,
                refused + sum(report, "(?:connect|read|write|timeout) (\\d+)"),
                OptionalDouble.of(MILLIS.get(report.find("99% +[\\d.]+(\\w+)"))
                        * Double.parseDouble(report.find("99% +([\\d.]+)"))));
    }

    static Load h2load(int connections, int streams, int seconds, String url) {
        Message report = run("h2load", "-t1", "-c" + connections, "-m" + streams, "-D" + seconds, url);
        assertThat(report.body()).contains("Application protocol: h2");
        long succeeded = Long.parseLong(report.find("(\\d+) succeeded"));
        return new Load((double) succeeded / seconds, succeeded, sum(report, "(\\d+) failed"), OptionalDouble.empty());
    }

    Load withoutFailures() {
        assertThat(failures).as("failed requests").isZero();
        return this;
    }

    private static Message run(String program, String... arguments) {
        Programs.Result result = Programs.run(program, arguments);
        assertThat(result.exitCode()).as(result.output()).isZero();
        return new Message("", List.of(), result.output());
    }

    private static long sum(Message report, String count) {
        return Pattern.compile(count)
                .matcher(report.body())
                .results()
                .mapToLong(found -> Long.parseLong(found.group(1)))
                .sum();
    }
}
