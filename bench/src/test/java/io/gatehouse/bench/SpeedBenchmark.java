package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ./gatehouse run}, with its own settings, beside nginx, HAProxy, Apache httpd and oauth2-proxy. */
class SpeedBenchmark {
    private static final String PLAIN = "Gatehouse";
    private static final String LOGGED_IN = "Gatehouse logged in";
    private static final String HTTP2 = "Gatehouse by HTTP/2";
    private static final String NGINX_HTTP2 = "nginx by HTTP/2";
    private static final String OAUTH2_PROXY = "oauth2-proxy logged in";
    private static final int ROUND_SECONDS = Scale.of(2);

    @TempDir
    Path folder;

    private Daemon backend;

    @BeforeEach
    void startBackend() throws IOException {
        List.of("wrk", "h2load", "haproxy", "apache2", "oauth2-proxy").forEach(Programs::require);
        backend = Nginx.backend(folder);
    }

    @AfterEach
    void stopBackend() {
        if (backend != null) {
            backend.close();
        }
    }

    @Test
    void besideThePeers() throws Exception {
        Site site = Subject.loginBelow("/private/*")
                .servlet("App", "HttpConnectorServlet", "/*", "InetAddress=127.0.0.1:" + backend.port());
        String password;
        long launched = System.nanoTime();
        try (Subject first = Subject.start(folder, site)) {
            Figures.add("Ready, at the first start", (System.nanoTime() - launched) / 1e9, "s");
            password = first.process().adminPassword();
        }
        Peers peers = new Peers(
                folder,
                folder.resolve("home/tls/certificate.pem"),
                folder.resolve("home/tls/key.pem"),
                "127.0.0.1:" + backend.port());
        launched = System.nanoTime();
        try (Subject gateway = Subject.start(folder, site)) {
            Figures.add("Ready, at a later start", (System.nanoTime() - launched) / 1e9, "s");
            int port = gateway.process().httpsPort;
            String start = "The first " + Scale.of(10) + " s";
            Rounds cold = new Rounds(
                    List.of(Map.of(PLAIN, wrk(32, Scale.of(10), port, "/").get())));
            cold.reportEach(start);

            Client user = gateway.process().client();
            user.submit(user.visit("/private/"), Client.credentials("admin", password));
            assertThat(user.get("/private/").body()).isEqualTo(Nginx.BODY);
            try (Daemon nginx = peers.nginx()) {
                Rounds warm =
                        quickBackend(port, "Cookie: gate=" + user.cookies().get("gate"), peers, nginx);
                Figures.add(start + " / the warm rate", cold.perSecond(PLAIN) / warm.perSecond(PLAIN), "x");
                Figures.add("Most resident memory so far", gateway.peakResidentBytes() / 1e6, "MB");
                slowBackend(gateway, nginx);
            }
            assertThat(folder.resolve("home/logs/access.log")).exists();
        }
    }

    private Rounds quickBackend(int port, String cookie, Peers peers, Daemon nginx) throws Exception {
        try (Daemon haproxy = peers.haproxy();
                Daemon apache = peers.apache();
                Daemon oauth2Proxy = peers.oauth2Proxy()) {
            Map<String, Supplier<Load>> loads = new HashMap<>(Map.of(
                    "nginx", quick(nginx.port(), "/"),
                    "HAProxy", quick(haproxy.port(), "/"),
                    "Apache", quick(apache.port(), "/")));
            loads.put(OAUTH2_PROXY, quick(oauth2Proxy.port(), "/", "-H", peers.logIn(oauth2Proxy)));
            loads.put(NGINX_HTTP2, http2(nginx.port()));
            Rounds.warmUp(1, loads);

            Map<String, Supplier<Load>> own =
                    new HashMap<>(Map.of(PLAIN, quick(port, "/"), LOGGED_IN, quick(port, "/private/", "-H", cookie)));
            // Another checkout may be one from before HTTP/2.
            if (Subject.isThisCheckout() || speaksHttp2(port)) {
                own.put(HTTP2, http2(port));
            }
            // On few cores the JVM's compiler needs most of a minute of load.
            Rounds.warmUp(7, own);
            loads.putAll(own);

            Rounds rounds = Rounds.of(5, loads);
            String title = "32 at once";
            rounds.reportEach(title);
            for (String name : List.of(PLAIN, LOGGED_IN)) {
                for (String peer : List.of("nginx", "HAProxy", "Apache")) {
                    rounds.reportRatio(title, name, peer);
                }
            }
            rounds.reportRatio(title, LOGGED_IN, OAUTH2_PROXY);
            if (own.containsKey(HTTP2)) {
                rounds.reportRatio(title, HTTP2, NGINX_HTTP2);
            }
            return rounds;
        }
    }

    /** Each round makes its connections anew, and their handshakes are part of its time. */
    private void slowBackend(Subject gateway, Daemon nginx) throws IOException {
        int seconds = Math.max(2, Scale.of(10));
        Rounds rounds = Rounds.of(
                3,
                Map.of(
                        PLAIN,
                        wrk(1000, seconds, gateway.process().httpsPort, "/slow"),
                        "nginx",
                        wrk(1000, seconds, nginx.port(), "/slow")));
        String title = "1,000 new connections, 100 ms, " + seconds + " s";
        rounds.reportEach(title);
        rounds.first().reportRatio(title + ", the first time", PLAIN, "nginx");
        rounds.reportRatio(title, PLAIN, "nginx");
        Figures.add(title + ": most resident memory", gateway.peakResidentBytes() / 1e6, "MB");
    }

    private Supplier<Load> quick(int port, String path, String... options) {
        return wrk(32, ROUND_SECONDS, port, path, options);
    }

    private Supplier<Load> wrk(int connections, int seconds, int port, String path, String... options) {
        return Nginx.counted(backend, () -> Load.wrk(connections, seconds, Site.join(options, url(port) + path)));
    }

    private Supplier<Load> http2(int port) {
        return Nginx.counted(backend, () -> Load.h2load(8, 4, ROUND_SECONDS, url(port) + "/"));
    }

    private static boolean speaksHttp2(int port) {
        return Programs.run("h2load", url(port) + "/").output().contains("Application protocol: h2");
    }

    private static String url(int port) {
        return "https://127.0.0.1:" + port;
    }
}
