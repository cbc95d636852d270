package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ./gatehouse run}, with its own settings, beside nginx, HAProxy and Apache httpd. */
class SpeedBenchmark {
    private static final String PLAIN = "Gatehouse";
    private static final String LOGGED_IN = "Gatehouse logged in";

    @TempDir
    Path folder;

    private Daemon backend;

    @BeforeEach
    void startBackend() throws IOException {
        backend = Nginx.backend(folder);
    }

    @AfterEach
    void stopBackend() {
        backend.close();
    }

    @Test
    void besideThePeers() throws Exception {
        Site site = new Site()
                .servlet("Store", "PostgreSQLSessionStoreServlet", "")
                .filter(
                        "Sessions",
                        "SessionManagementFilter",
                        "/private/*",
                        "Servlet=Store",
                        "Identification=cookie",
                        "Cookie.Name=gate")
                .loginServices()
                .loginFilter("Login", "/private/*")
                .servlet("App", "HttpConnectorServlet", "/*", address());
        String password;
        long launched = System.nanoTime();
        try (Subject first = Subject.start(folder, site)) {
            Figures.add("Ready, at the first start", (System.nanoTime() - launched) / 1e9, "s");
            password = first.process().adminPassword();
        }
        launched = System.nanoTime();
        try (Subject gateway = Subject.start(folder, site)) {
            Figures.add("Ready, at a later start", (System.nanoTime() - launched) / 1e9, "s");
            Client user = gateway.process().client();
            user.submit(user.visit("/private/"), Client.credentials("admin", password));
            assertThat(user.get("/private/").body()).isEqualTo(Nginx.BODY);
            compare(gateway, "Cookie: gate=" + user.cookies().get("gate"));
        }
    }

    private void compare(Subject gateway, String cookie) throws IOException {
        int port = gateway.process().httpsPort;
        Peers peers = new Peers(
                folder,
                folder.resolve("home/tls/certificate.pem"),
                folder.resolve("home/tls/key.pem"),
                "127.0.0.1:" + backend.port());
        try (Daemon nginx = peers.nginx();
                Daemon haproxy = peers.haproxy();
                Daemon apache = peers.apache()) {
            Supplier<Wrk> plain = load(32, 3, port, "/");
            Supplier<Wrk> loggedIn = load(32, 3, port, "/private/", "-H", cookie);
            // On few cores the JVM's compiler needs about a minute of load.
            Rounds.of(12, 0, Map.of(PLAIN, plain, LOGGED_IN, loggedIn));
            Rounds quick = Rounds.of(
                    1,
                    5,
                    Map.of(
                            PLAIN,
                            plain,
                            LOGGED_IN,
                            loggedIn,
                            "nginx",
                            load(32, 3, nginx.port(), "/"),
                            "HAProxy",
                            load(32, 3, haproxy.port(), "/"),
                            "Apache",
                            load(32, 3, apache.port(), "/")));
            String title = "32 connections";
            quick.reportEach(title);
            for (String own : List.of(PLAIN, LOGGED_IN)) {
                for (String peer : List.of("Apache", "HAProxy", "nginx")) {
                    quick.reportRatio(title, own, peer);
                }
            }
            Figures.add(title + ": most resident memory", gateway.peakResidentBytes() / 1e6, "MB");

            Rounds slow = Rounds.of(
                    1, 3, Map.of(PLAIN, load(1000, 15, port, "/slow"), "nginx", load(1000, 15, nginx.port(), "/slow")));
            title = "1,000 connections, 100 ms";
            slow.reportEach(title);
            slow.reportRatio(title, PLAIN, "nginx");
            Figures.add(title + ": most resident memory", gateway.peakResidentBytes() / 1e6, "MB");
        }
    }

    @Test
    void manyMappings() throws IOException {
        Path config = folder.resolve("config");
        for (int count : List.of(10, 1000)) {
            Site site = new Site().filter("Mark", "HeaderDelegationFilter", "", "DelegateToBackend=X-Mark:1");
            for (int i = 0; i < count; i++) {
                site.servlet("App" + i, "HttpConnectorServlet", "/app" + i + "/*", address())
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
        try (Subject gateway = Subject.start(folder)) {
            int port = gateway.process().httpsPort;
            Rounds.of(
                            25,
                            25,
                            Map.of(
                                    "10",
                                    load(32, 1, port, "/app9/page", "-H", "Host: few"),
                                    "1,000",
                                    load(32, 1, port, "/app999/page", "-H", "Host: many")))
                    .reportRatio("Mappings, requests a second", "1,000", "10");
        }
    }

    private String address() {
        return "InetAddress=127.0.0.1:" + backend.port();
    }

    /** wrk takes a redirect for a success, so the back end's own count must cover what it reports. */
    private Supplier<Wrk> load(int connections, int seconds, int port, String path, String... options) {
        return () -> {
            long before = Nginx.requestsAt(backend);
            Wrk result = Wrk.run(
                    connections, seconds, Site.join(new String[] {"https://127.0.0.1:" + port + path}, options));
            assertThat(Nginx.requestsAt(backend) - before).isGreaterThanOrEqualTo(result.requests());
            return result;
        };
    }
}
