package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
            Rounds rounds = Rounds.of(
                    WARM_UP_ROUNDS,
                    ROUNDS,
                    Map.of(
                            "bare servlet", () -> Wrk.run(32, 1, "http://127.0.0.1:" + bare.port() + "/a"),
                            "from memory", () -> Wrk.run(32, 1, gateway.url("/memory/a")),
                            "from a file", () -> Wrk.run(32, 1, gateway.url("/file/a"))));
            for (String path : List.of("/memory/a", "/file/a")) {
                Message hit = gateway.plainClient().get(path, "Host: 127.0.0.1:" + gateway.process().httpPort);
                assertThat(hit.header("Cache-Status")).contains("hit");
                assertThat(hit.body()).hasSize(1024);
            }
            rounds.reportEach("Cache hit");
            rounds.reportRatio("Cache hit", "from memory", "bare servlet");
            rounds.reportRatio("Cache hit", "from a file", "bare servlet");
        }
    }
}
