package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A hit of 1 KB, from memory and from a file, beside a bare servlet on the same server. */
class CacheHitBenchmark {
    private static final int WARM_UP_ROUNDS = 12;
    private static final int ROUNDS = 11;

    @Test
    void cacheHit(@TempDir Path folder) throws IOException {
        try (FastBackend backend = new FastBackend();
                Subject gateway = Subject.start(
                        folder,
                        new Site()
                                .filter("Memory", "CacheFilter", "/memory/*", "CacheType=memory")
                                .filter("File", "CacheFilter", "/file/*", "CacheType=file")
                                .servlet("App", "HttpConnectorServlet", "/*", "InetAddress=" + backend.address()));
                Daemon bare = BareServer.start(folder.resolve("bare"))) {
            List<String> urls =
                    List.of("http://127.0.0.1:" + bare.port() + "/a", gateway.url("/memory/a"), gateway.url("/file/a"));
            // Short rounds in turn, so that whatever else the machine does hits all alike.
            List<List<Double>> rounds = Stream.generate(() -> urls.stream()
                            .map(url -> Wrk.run("-t1", "-c32", "-d1", url).perSecond())
                            .toList())
                    .limit(WARM_UP_ROUNDS + ROUNDS)
                    .toList()
                    .subList(WARM_UP_ROUNDS, WARM_UP_ROUNDS + ROUNDS);
            for (String path : List.of("/memory/a", "/file/a")) {
                Message hit = gateway.plainClient().get(path, "Host: 127.0.0.1:" + gateway.process().httpPort);
                assertThat(hit.header("Cache-Status")).contains("hit");
                assertThat(hit.body()).hasSize(1024);
            }
            Figures.add("Cache hit: a bare servlet", median(rounds, round -> round.get(0)), "requests/s");
            Figures.add(
                    "Cache hit: from memory / bare servlet", median(rounds, round -> round.get(1) / round.get(0)), "x");
            Figures.add(
                    "Cache hit: from a file / bare servlet", median(rounds, round -> round.get(2) / round.get(0)), "x");
        }
    }

    private static double median(List<List<Double>> rounds, Function<List<Double>, Double> figure) {
        return Figures.median(rounds.stream().map(figure).toList());
    }
}
