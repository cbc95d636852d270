package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A healthy back end's speed while 1,000 requests wait for a hung one, against its speed without them. */
class HungBackendBenchmark {
    private static final int STUCK = 1000;
    private static final int ROUNDS = 5;

    @Test
    void hungBackend(@TempDir Path folder) throws Exception {
        Semaphore release = new Semaphore(0);
        try (FastBackend healthy = new FastBackend();
                Backend hung = new Backend(0).answering(call -> {
                    release.acquire();
                    call.reply(200, "ok");
                });
                Subject gateway = Subject.start(
                        folder,
                        new Site()
                                .servlet("Healthy", "HttpConnectorServlet", "/*", "InetAddress=" + healthy.address())
                                .connector("Hung", "/hung/*", hung))) {
            load(gateway, 30);
            List<Wrk> alone = new ArrayList<>();
            List<Wrk> beside = new ArrayList<>();
            for (int round = 0; round < 2 + ROUNDS; round++) {
                alone.add(load(gateway, 5));
                List<Socket> stuck = new ArrayList<>();
                for (int i = 0; i < STUCK; i++) {
                    stuck.add(gateway.plainClient().begin("GET", "/hung/" + i, ""));
                }
                Thread.sleep(2000);
                beside.add(load(gateway, 5));
                release.release(STUCK);
                for (Socket socket : stuck) {
                    try (socket) {
                        assertThat(Message.readExactly(socket.getInputStream(), 12))
                                .isEqualTo("HTTP/1.1 200");
                    }
                }
            }
            Figures.add("Hung back end: the healthy one alone", median(alone, Wrk::perSecond), "requests/s");
            Figures.add(
                    "Hung back end: requests a second, beside it / alone",
                    median(beside, Wrk::perSecond) / median(alone, Wrk::perSecond),
                    "x");
            Figures.add(
                    "Hung back end: 99th percentile of latency, beside it / alone",
                    median(beside, Wrk::slowMillis) / median(alone, Wrk::slowMillis),
                    "x");
        }
    }

    /** Without the first rounds, in which the JVM compiles anew for requests that wait. */
    private static double median(List<Wrk> speeds, Function<Wrk, Double> figure) {
        return Figures.median(
                speeds.stream().skip(speeds.size() - ROUNDS).map(figure).toList());
    }

    private static Wrk load(Subject gateway, int seconds) {
        return Wrk.run(16, seconds, gateway.url("/"));
    }
}
