package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Site;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Two nodes under load, with slow readers and floods of logins, while back ends die, the database restarts, the
 * configuration reloads and the keys rotate.
 */
class SoakBenchmark {
    private static final int CYCLES = Scale.of(6);
    private static final int WRONG_LOGINS = 200;

    /** {@code pools} has the number of threads by their name without its digits. */
    private record Level(long heap, Map<String, Long> pools, int sockets) {
        static Level of(Subject node) throws IOException {
            return new Level(
                    node.liveBytes(),
                    node.threads().stream()
                            .collect(Collectors.groupingBy(
                                    stack -> stack.split("\"")[1].replaceAll("\\d+", "N"),
                                    TreeMap::new,
                                    Collectors.counting())),
                    node.openFiles());
        }

        /** Without Payara's pool for EJBs, which slowly grows to 16 threads. */
        long threads() {
            return pools.values().stream().mapToLong(Long::longValue).sum()
                    - Math.min(16, pools.getOrDefault("__ejb-thread-poolN", 0L));
        }
    }

    @TempDir
    Path folder;

    private TestPostgres database;
    private List<EchoBackend> backends;
    private int cycle;
    private long slowReaders;
    private long wrongLogins;

    @Test
    void soak() throws Exception {
        try (TestPostgres postgres = new TestPostgres(folder.resolve("database"));
                EchoBackend first = new EchoBackend();
                EchoBackend second = new EchoBackend()) {
            database = postgres;
            backends = List.of(first, second);
            try (Subject one = start("one");
                    Subject two = start("two")) {
                List<String> users = IntStream.range(0, 20)
                        .mapToObj(i -> Gateway.addUser(database, "user" + i))
                        .toList();
                soak(List.of(one, two), new Crowd(List.of(one, two), users));
            }
        }
    }

    private Subject start(String name) throws IOException {
        Files.writeString(
                PrivateFiles.createFolder(folder.resolve(name + "/home")).resolve("master.key"),
                "a key that both nodes have, for tests");
        Files.writeString(folder.resolve(name + "/home/settings.properties"), "gatehouse.trusted-proxies=127.0.0.1");
        return Subject.start(folder.resolve(name), site(), "--db", database.url("postgres"));
    }

    /** Each cycle's pool size makes a new pool, so a reload has something to close. */
    private Site site() {
        return new Site()
                .session()
                .login()
                .servlet(
                        "App",
                        "HttpConnectorServlet",
                        "/*",
                        "InetAddress=" + backends.get(0).address() + ","
                                + backends.get(1).address(),
                        "LoadBalancing=true",
                        "KeepAlive.ConnectionPoolSize=" + (100 + cycle));
    }

    private void soak(List<Subject> nodes, Crowd crowd) throws Exception {
        // The level is taken after one cycle for each node, when all that is made on first use is there.
        crowd.during(() -> cycles(nodes.size(), nodes, crowd));
        List<Level> before = settled(nodes);
        crowd.during(() -> cycles(CYCLES, nodes, crowd));
        for (Crowd.Login login : crowd.logins) {
            for (Subject node : nodes) {
                assertThat(crowd.read(node, login, "/afterwards", false)).isTrue();
            }
        }
        assertThat(crowd.wrongReplies).isEmpty();
        List<Level> after = settled(nodes);

        Figures.count("Soak: replies, each to the right person", crowd.rightReplies.sum());
        Figures.count("Soak: requests that failed with a back end or the database", crowd.failures.sum());
        Figures.count("Soak: logins, all valid at both nodes afterwards", crowd.logins.size());
        Figures.count("Soak: slow readers that were served", slowReaders);
        Figures.count("Soak: wrong logins that were answered or turned away", wrongLogins);
        for (int i = 0; i < nodes.size(); i++) {
            Figures.add("Soak: growth of node " + i + "'s heap", (after.get(i).heap - before.get(i).heap) / 1e6, "MB");
            for (Map.Entry<String, Long> pool : after.get(i).pools.entrySet()) {
                long growth = pool.getValue() - before.get(i).pools.getOrDefault(pool.getKey(), 0L);
                if (growth != 0) {
                    Figures.count("Soak: growth of its threads named " + pool.getKey(), growth);
                }
            }
            Figures.add("Soak: growth of its open files and sockets", after.get(i).sockets - before.get(i).sockets, "");
        }
        assertThat(slowReaders).isPositive();
        // A shortened run does not wait until the nodes have let go of what is idle.
        for (int i = 0; i < nodes.size() && !Scale.isShortened(); i++) {
            assertThat(after.get(i).heap).isLessThan(before.get(i).heap + 8_000_000);
            assertThat(after.get(i).threads()).isLessThan(before.get(i).threads() + 10);
            assertThat(after.get(i).sockets).isLessThan(before.get(i).sockets + 15);
        }
    }

    /** Idle connections and threads are kept for up to a minute. */
    private static List<Level> settled(List<Subject> nodes) throws IOException, InterruptedException {
        Thread.sleep(Scale.of(70_000));
        return List.of(Level.of(nodes.get(0)), Level.of(nodes.get(1)));
    }

    /** The nodes take turns at having the slow readers and the flood of logins. */
    private boolean cycles(int count, List<Subject> nodes, Crowd crowd) throws IOException, InterruptedException {
        for (int i = 0; i < count; i++) {
            String cookie = "Cookie: " + crowd.logins.get(0).cookie();
            Subject node = nodes.get(cycle % 2);
            try (Flood readers = new Flood(node, Flood.Kind.slowDownloads(200, "/large", cookie));
                    Flood logins = new Flood(node, Flood.Kind.wrongLogins(WRONG_LOGINS, "/?login"))) {
                readers.arrive();
                logins.arrive();
                faults();
                slowReaders += readers.served();
                wrongLogins += WRONG_LOGINS - logins.unanswered();
            }
            Figures.count("Soak: right replies after cycle " + cycle, crowd.rightReplies.sum());
        }
        return true;
    }

    private void faults() throws IOException, InterruptedException {
        EchoBackend victim = backends.get(++cycle % 2);
        victim.kill();
        Thread.sleep(2000);
        victim.start();
        for (String node : List.of("one", "two")) {
            PrivateFiles.replace(
                    folder.resolve(node + "/config/web.xml"), site().toString().getBytes(UTF_8));
        }
        Programs.Result rotation = GatehouseProcess.run(
                Map.of(),
                "",
                "keys",
                "rotate",
                "signing",
                "url",
                "--in",
                "3s",
                "--home",
                folder.resolve("one/home").toString(),
                "--db",
                database.url("postgres"));
        assertThat(rotation.output()).contains("signing key " + (cycle + 1));
        Thread.sleep(4000);
        database.stop();
        Thread.sleep(1000);
        database.start();
        Thread.sleep(5000);
    }
}
