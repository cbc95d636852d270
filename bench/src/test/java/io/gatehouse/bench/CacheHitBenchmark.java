package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A hit of 1 KB, from memory and from a file, beside a hit in the cache of nginx. */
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
                Daemon nginx = cachingNginx(folder.resolve("nginx"), backend)) {
            Map<String, Supplier<Load>> loads = Map.of(
                    "nginx", load("http://127.0.0.1:" + nginx.port() + "/a"),
                    "from memory", load(gateway.url("/memory/a")),
                    "from a file", load(gateway.url("/file/a")));
            Rounds.warmUp(WARM_UP_ROUNDS, loads);
            long fetched = backend.requests();
            Rounds rounds = Rounds.of(ROUNDS, loads);
            Figures.count("Cache hit: requests that reached the back end", backend.requests() - fetched);
            assertThat(new Client(nginx.port(), null).get("/a").header("Cache-Status"))
                    .isEqualTo("HIT");
            for (String path : List.of("/memory/a", "/file/a")) {
                Message hit = gateway.plainClient().get(path, "Host: 127.0.0.1:" + gateway.process().httpPort);
                assertThat(hit.header("Cache-Status")).contains("hit");
                assertThat(hit.body()).hasSize(1024);
            }
            rounds.reportEach("Cache hit");
            rounds.reportRatio("Cache hit", "from memory", "nginx");
            rounds.reportRatio("Cache hit", "from a file", "nginx");
        }
    }

    private static Supplier<Load> load(String url) {
        return () -> Load.wrk(32, 1, url).withoutFailures();
    }

    private static Daemon cachingNginx(Path folder, FastBackend backend) throws IOException {
        int port = Programs.freePort();
        return Nginx.start(folder, port, 2, """
                proxy_cache_path cache keys_zone=pages:1m use_temp_path=off;
                server {
                  listen 127.0.0.1:%d;
                  add_header Cache-Status $upstream_cache_status;
                  location / { proxy_pass http://%s; proxy_cache pages; proxy_cache_valid 1h; }
                }
                """.formatted(port, backend.address()));
    }
}
