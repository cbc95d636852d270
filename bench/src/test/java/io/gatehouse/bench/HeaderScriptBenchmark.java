package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a script on request and response headers adds to a proxied request, on two paths of one gateway. */
class HeaderScriptBenchmark {
    private static final int WARM_UP_ROUNDS = Scale.of(30);
    private static final int ROUNDS = Scale.of(31);
    private static final String SCRIPT = """
            function request(req, resp)
              req:setHeader("X-Client", (req:getHeader("User-Agent") or "unknown"):match("^[^/]*"))
            end
            function response(req, resp)
              resp:setHeader("X-Frame-Options", "DENY")
              resp:removeHeader("X-Powered-By")
            end
            """;

    private record Speed(double perSecond, double processorMicros) {}

    @Test
    void headerScript(@TempDir Path folder) throws IOException {
        try (FastBackend backend = new FastBackend();
                Subject gateway = Subject.start(
                        folder,
                        new Site()
                                .filter(
                                        "Headers",
                                        "LuaFilter",
                                        "/script/*",
                                        "Script=" + SCRIPT,
                                        "Script.InputHeaderFunctionName=request",
                                        "Script.OutputHeaderFunctionName=response")
                                .servlet("App", "HttpConnectorServlet", "/*", "InetAddress=" + backend.address()))) {
            assertThat(gateway.plainClient().get("/script/").header("X-Frame-Options"))
                    .isEqualTo("DENY");
            List<Speed> plain = new ArrayList<>();
            List<Speed> scripted = new ArrayList<>();
            // Short rounds in turn, so that whatever else the machine does hits both alike.
            for (int round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
                Speed without = load(gateway, "/direct/");
                Speed with = load(gateway, "/script/");
                if (round >= 0) {
                    plain.add(without);
                    scripted.add(with);
                }
            }
            Figures.add("Header script: the proxy without it", median(i -> plain.get(i).perSecond), "requests/s");
            Figures.add(
                    "Header script: requests a second, with it / without",
                    median(i -> scripted.get(i).perSecond / plain.get(i).perSecond),
                    "x");
            Figures.add(
                    "Header script: the gateway's processor time for a request without it",
                    median(i -> plain.get(i).processorMicros),
                    "microseconds");
            Figures.add(
                    "Header script: that time, with it / without",
                    median(i -> scripted.get(i).processorMicros / plain.get(i).processorMicros),
                    "x");
        }
    }

    private static double median(IntFunction<Double> ofRound) {
        return Figures.median(IntStream.range(0, ROUNDS).mapToObj(ofRound).toList());
    }

    private static Speed load(Subject gateway, String path) {
        Duration before = processorTime(gateway);
        Load run = Load.wrk(16, 1, "-H", "User-Agent: bench/1.0", gateway.url(path))
                .withoutFailures();
        return new Speed(run.perSecond(), processorTime(gateway).minus(before).toNanos() / 1000.0 / run.requests());
    }

    private static Duration processorTime(Subject gateway) {
        return ProcessHandle.of(gateway.process().pid())
                .flatMap(process -> process.info().totalCpuDuration())
                .orElseThrow();
    }
}
