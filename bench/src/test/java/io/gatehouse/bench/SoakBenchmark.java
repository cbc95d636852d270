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
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nodes under load while back ends die, the database restarts, the configuration reloads and the keys rotate. */
class SoakBenchmark {
    private static final int CYCLES = Integer.getInteger("soak.cycles", 6);

    private record Level(long heap, int threads, int sockets) {
        static Level of(Subject node) throws IOException {
            return new Level(node.liveBytes(), node.threads().size(), node.openFiles());
        }
    }

    @TempDir
    Path folder;

    private TestPostgres database;
    private List<EchoBackend> backends;
    private int cycle;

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
        // The level is taken after one cycle, when all that is made on first use is there.
        crowd.during(() -> faults(1));
        List<Level> before = settled(nodes);
        crowd.during(() -> faults(CYCLES));
        for (Crowd.Login login : crowd.logins) {
            for (Subject node : nodes) {
                assertThat(crowd.read(node, login, "/afterwards", false)).isTrue();
            }
        }
        assertThat(crowd.wrongReplies).isEmpty();
        List<Level> after = settled(nodes);

        Figures.add("Soak: replies, each to the right person", crowd.rightReplies.doubleValue(), "");
        Figures.add("Soak: requests that failed with a back end or the database", crowd.failures.doubleValue(), "");
        Figures.add("Soak: logins, all valid at both nodes afterwards", crowd.logins.size(), "");
        for (int i = 0; i < nodes.size(); i++) {
            Figures.add("Soak: growth of node " + i + "'s heap", (after.get(i).heap - before.get(i).heap) / 1e6, "MB");
            Figures.add("Soak: growth of its threads", after.get(i).threads - before.get(i).threads, "");
            Figures.add("Soak: growth of its open files and sockets", after.get(i).sockets - before.get(i).sockets, "");
        }
        for (int i = 0; i < nodes.size(); i++) {
            assertThat(after.get(i).heap).isLessThan(before.get(i).heap + 8_000_000);
            assertThat(after.get(i).threads).isLessThan(before.get(i).threads + 10);
            assertThat(after.get(i).sockets).isLessThan(before.get(i).sockets + 15);
        }
    }

    /** Idle connections and threads are kept for up to a minute. */
    private static List<Level> settled(List<Subject> nodes) throws IOException, InterruptedException {
        Thread.sleep(70_000);
        return List.of(Level.of(nodes.get(0)), Level.of(nodes.get(1)));
    }

    private boolean faults(int cycles) throws IOException, InterruptedException {
        for (int i = 0; i < cycles; i++) {
            EchoBackend victim = backends.get(++cycle % 2);
            victim.kill();
            Thread.sleep(2000);
            victim.start();
            for (String node : List.of("one", "two")) {
                PrivateFiles.replace(
                        folder.resolve(node + "/config/web.xml"),
                        site().toString().getBytes(UTF_8));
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
        return true;
    }
}
