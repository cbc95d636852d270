package io.gatehouse.bench;

import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A host with 1,000 mappings, against one with 10 in the same gateway. */
class MappingsBenchmark {
    @Test
    void manyMappings(@TempDir Path folder) throws IOException {
        try (Daemon backend = Nginx.backend(folder)) {
            configure(folder.resolve("config"), backend);
            try (Subject gateway = Subject.start(folder)) {
                Map<String, Supplier<Load>> loads = Map.of(
                        "10", load(backend, gateway.secureUrl("/app9/page"), "few"),
                        "1,000", load(backend, gateway.secureUrl("/app999/page"), "many"));
                Rounds.warmUp(25, loads);
                Rounds.of(25, loads).reportRatio("Mappings, requests a second", "1,000", "10");
            }
        }
    }

    private static void configure(Path config, Daemon backend) throws IOException {
        for (int count : List.of(10, 1000)) {
            Site site = new Site().filter("Mark", "HeaderDelegationFilter", "", "DelegateToBackend=X-Mark:1");
            for (int i = 0; i < count; i++) {
                site.servlet(
                                "App" + i,
                                "HttpConnectorServlet",
                                "/app" + i + "/*",
                                "InetAddress=127.0.0.1:" + backend.port())
                        .map("filter", "Mark", "<url-pattern>/app" + i + "/*</url-pattern>");
            }
            Files.writeString(
                    Files.createDirectories(config.resolve(count + "/WEB-INF")).resolve("web.xml"), site.toString());
        }
        Files.writeString(config.resolve("navajo.xml"), """
                <Navajo><Service><Engine defaultHost="few">
                  <Host name="few"><Context docBase="10"/></Host>
                  <Host name="many"><Context docBase="1000"/></Host>
                </Engine></Service></Navajo>
                """);
    }

    private static Supplier<Load> load(Daemon backend, String url, String host) {
        return Nginx.counted(
                backend, () -> Load.wrk(32, 1, "-H", "Host: " + host, url).withoutFailures());
    }
}
