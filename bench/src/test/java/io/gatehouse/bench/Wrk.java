package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Programs;
import java.util.List;

/** What wrk reports of one run, in which every request must succeed. */
record Wrk(double perSecond, long requests) {
    static Wrk run(String... arguments) {
        Message report =
                new Message("", List.of(), Programs.run("wrk", arguments).output());
        assertThat(report.body()).doesNotContain("Non-2xx", "Socket errors");
        return new Wrk(
                Double.parseDouble(report.find("Requests/sec: +([\\d.]+)")),
                Long.parseLong(report.find("(\\d+) requests in")));
    }
}
