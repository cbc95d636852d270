package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.bench.Flood.Kind;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Floods of clients against the default heap: who is served, who is refused and when, and what it costs the others. */
class LimitsBenchmark {
    private static final int SECONDS = Scale.of(5);
    /** Requests wait five seconds for a back end that does not move, and are looked at once a second. */
    private static final long SETTLING_MILLIS = 7000;

    private static final int IDLE = 10_000;
    private static final int FORM_BYTES = 4_000_000;
    private static final String[] LARGE_HEADERS = {"X-One: " + "a".repeat(30_000), "X-Two: " + "b".repeat(30_000)};
    /** What the last floods of {@link #allTogether} can hold open, with their connections to the back end. */
    private static final int FILES_FOR_THE_REST = 7500;

    private static final Kind DOWNLOADS = Kind.slowDownloads(2000, "/download/");
    private static final Kind UPLOADS = Kind.of(
            "stalled uploads",
            2000,
            Flood.head("PUT", "/upload/", "Content-Length: 1000000") + "\r\n" + "a".repeat(8000));
    private static final Kind HUNG = Kind.of("for a hung back end", 10_000, Flood.get("/hung/"));

    @TempDir
    Path folder;

    private final int stallingPort = Programs.freePort();
    private Daemon healthy;

    @BeforeEach
    void startBackend() throws IOException {
        assertThat(Flood.fileLimit()).as("ulimit -Hn").isGreaterThanOrEqualTo(16_384);
        healthy = Nginx.backend(folder);
    }

    @AfterEach
    void stopBackend() {
        if (healthy != null) {
            healthy.close();
        }
    }

    @Test
    void oneAtATime() throws Exception {
        try (Subject gateway = Subject.watched(folder, site(), "")) {
            load(gateway, Scale.of(30));
            Load before = load(gateway, SECONDS);
            Figures.add("The healthy back end, undisturbed", before.perSecond(), "requests/s");
            for (Kind kind : List.of(idle(IDLE), DOWNLOADS, UPLOADS, HUNG)) {
                Load beside = beside(gateway, kind);
                // The clients' leaving is work too, and belongs to neither rate.
                Thread.sleep(1000);
                Load after = load(gateway, SECONDS);
                Figures.add(
                        kind.title() + ": the healthy rate / undisturbed",
                        2 * beside.perSecond() / (before.perSecond() + after.perSecond()),
                        "x");
                before = after;
            }
            gateway.reportMostMemory("One at a time");
            assertServes(gateway);
        }
    }

    /** A back end for each flood, because its end frees whatever still waits for it. */
    private Load beside(Subject gateway, Kind kind) throws Exception {
        try (Daemon stalling = Nginx.stalling(folder, stallingPort);
                Flood flood = new Flood(gateway, kind)) {
            flood.arrive();
            long settled = System.currentTimeMillis() + SETTLING_MILLIS;
            Load load = load(gateway, SECONDS);
            while (flood.unanswered() > 0 && System.currentTimeMillis() < settled) {
                Thread.sleep(100);
            }
            flood.report("");
            Figures.count(kind.title() + ": passed to the stalling back end", Nginx.requestsAt(stalling) - 1);
            reportHealthy(kind.title(), load);
            gateway.reportMemory(kind.title());
            return load;
        }
    }

    /** With 48 processors, as the JVM sees it, since some budgets grow with their number. */
    @Test
    void allTogether() throws Exception {
        try (Subject gateway = Subject.watched(folder, site(), "-XX:ActiveProcessorCount=48")) {
            load(gateway, Scale.of(5));
            List<Flood> floods = new ArrayList<>();
            try (Daemon stalling = Nginx.stalling(folder, stallingPort)) {
                try {
                    gather(gateway, floods);
                    Load load = load(gateway, SECONDS);
                    for (Flood flood : floods) {
                        flood.report("Together, ");
                    }
                    Figures.count("Together: passed to the stalling back end", Nginx.requestsAt(stalling) - 1);
                    reportHealthy("Together", load);
                    gateway.reportMemory("Together");
                } finally {
                    floods.forEach(Flood::close);
                }
            }
            gateway.reportMostMemory("Together");
            assertServes(gateway);
            Figures.add(
                    "Together: the healthy back end afterwards",
                    load(gateway, SECONDS).withoutFailures().perSecond(),
                    "requests/s");
        }
    }

    /** First those that stay for a minute, then all at once those that the gateway bears for some seconds only. */
    private static void gather(Subject gateway, List<Flood> floods) throws Exception {
        // Each takes two of the gateway's files, and the others need their share.
        int streams = Math.min(20_000, Flood.fileLimit() / 7);
        arrive(gateway, floods, List.of(Kind.of("event streams", streams, Flood.get("/events/")), DOWNLOADS, UPLOADS));
        Thread.sleep(SETTLING_MILLIS);
        // Where the limit on open files has no room for all, there are fewer idle connections.
        int room = Flood.fileLimit() - gateway.openFiles() - FILES_FOR_THE_REST;
        arrive(gateway, floods, List.of(idle(Math.max(0, Math.min(IDLE, room)))));
        String form = "text=" + "a".repeat(FORM_BYTES - 5);
        arrive(
                gateway,
                floods,
                List.of(
                        HUNG,
                        Kind.wrongLogins(500, "/private/?login"),
                        Kind.of("unfinished heads of 60 KB", 1000, Flood.head("GET", "/", LARGE_HEADERS)),
                        Kind.of("heads of 60 KB that wait", 500, Flood.get("/hung/", LARGE_HEADERS)),
                        Kind.of("unfinished forms of 4 MB", 50, Flood.form("/form/", FORM_BYTES + 1) + form),
                        Kind.of("forms of 4 MB that wait", 50, Flood.form("/form/", FORM_BYTES) + form)));
    }

    private static void arrive(Subject gateway, List<Flood> floods, List<Kind> kinds) {
        List<Flood> coming =
                kinds.stream().map(kind -> new Flood(gateway, kind)).toList();
        floods.addAll(coming);
        Parallel.run(coming.size(), i -> coming.get(i).arrive());
    }

    private static Kind idle(int clients) {
        return Kind.of("idle connections", clients, Flood.get("/"));
    }

    private Site site() {
        Site site = Subject.loginBelow("/private/*")
                .filter("Forms", "ParameterValidationFilter", "/form/*", "ParameterRules=^text$:^<script:deny")
                .servlet("Healthy", "HttpConnectorServlet", "/*", "InetAddress=127.0.0.1:" + healthy.port());
        for (String name : List.of("download", "upload", "hung", "events", "form")) {
            site.servlet(
                    name,
                    "HttpConnectorServlet",
                    "/" + name + "/*",
                    "InetAddress=127.0.0.1:" + stallingPort,
                    "URIPrefix=/" + name);
        }
        return site;
    }

    private Load load(Subject gateway, int seconds) throws IOException {
        gateway.assertAlive();
        return Nginx.counted(healthy, () -> Load.wrk(32, seconds, gateway.secureUrl("/")))
                .get();
    }

    private static void reportHealthy(String title, Load load) throws IOException {
        Figures.add(title + ": the healthy back end", load.perSecond(), "requests/s");
        Figures.add(title + ": its p99", load.slowMillis().orElseThrow(), "ms");
        Figures.count(title + ": its failed requests", load.failures());
    }

    private static void assertServes(Subject gateway) throws IOException {
        await().atMost(Duration.ofSeconds(20)).ignoreExceptions().untilAsserted(() -> {
            Client user = gateway.process().client();
            user.submit(
                    user.visit("/private/"),
                    Client.credentials("admin", gateway.process().adminPassword()));
            assertThat(user.get("/private/").body()).isEqualTo(Nginx.BODY);
        });
        gateway.assertAlive();
    }
}
