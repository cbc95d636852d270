package io.gatehouse.it.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code ./gatehouse run}: its first start, its failures, and its ends. */
@Tag("long")
class RunIT {
    @TempDir
    Path folder;

    private static void assertRefused(Programs.Result result, String message) {
        assertThat(result.exitCode()).isEqualTo(1);
        assertThat(result.output())
                .containsOnlyOnce("gatehouse: ")
                .contains(message)
                .doesNotContain("Exception", "\tat ");
    }

    @Test
    void theFirstStartServesTheDemoAndTheHomeSurvivesWhateverFollows() throws Exception {
        Path home = folder.resolve("my home");
        try (GatehouseProcess gateway = new GatehouseProcess(home, Map.of("GATEHOUSE_SHUTDOWN_DELAY", "1")).start()) {
            assertThat(gateway.output().lines())
                    .hasSizeLessThan(15)
                    .noneMatch(line -> line.matches("(?i).*(payara|severe|hibernate).*"));
            Client client = gateway.client();
            assertThat(client.follow(client.submit(
                                    client.visit("/"), Client.credentials("admin", gateway.adminPassword())))
                            .body())
                    .contains("Hello, admin", "CSSO-1.0");
            assertThat(new Client(gateway.httpPort, null).get("/a").location()).isEqualTo(client.origin() + "/a");
            assertThat(Stream.of("master.key", "tls/key.pem", "database/password"))
                    .allSatisfy(file -> assertThat(
                                    PosixFilePermissions.toString(Files.getPosixFilePermissions(home.resolve(file))))
                            .isEqualTo("rw-------"));
            assertDatabaseIsDurableAndLocked(home);
            assertThat(new ConsoleClient(gateway.adminClient())
                            .logIn("admin", gateway.adminPassword())
                            .open("history.xhtml")
                            .body())
                    .contains("The demo application");

            assertThat(Programs.run("ss", "-Hltunp")
                            .output()
                            .lines()
                            .filter(line -> line.contains("pid=" + gateway.pid() + ",")))
                    // The fourth is the container's, behind the admin port.
                    .hasSize(4)
                    .allMatch(line -> line.contains("127.0.0.1"));
            assertThat(GatehouseProcess.run(Map.of("GATEHOUSE_HOME", home.toString()), "", "user", "list")
                            .output())
                    .isEqualTo("admin\tadmin\n");
            assertRefused(new GatehouseProcess(home, Map.of()).runToEnd(Map.of()), "already running");

            assertAKilledDatabaseComesBack(home, client);

            gateway.kill();
            gateway.start();
            assertThat(gateway.output()).doesNotContain("password");
            assertThat(client.get("/").body()).contains("Hello, admin");

            assertAStopLetsARequestFinish(gateway);
            assertThat(gateway.processesOfHome()).isEmpty();

            assertRefused(
                    gateway.runToEnd(Map.of("GATEHOUSE_MASTER_KEY", "x".repeat(40))),
                    "master key in GATEHOUSE_MASTER_KEY is wrong");
            Files.move(home.resolve("master.key"), folder.resolve("master.key"));
            assertRefused(gateway.runToEnd(Map.of()), "master key is missing");
            assertThat(home.resolve("master.key")).doesNotExist();
            assertThat(gateway.processesOfHome()).isEmpty();
        }
    }

    private static void assertAStopLetsARequestFinish(GatehouseProcess gateway) throws Exception {
        String form = Client.credentials("admin", "wrong");
        try (Socket unfinished =
                gateway.client().begin("POST", "/?login", "", Client.FORM, "Content-Length: " + form.length())) {
            Client admin = gateway.adminClient();
            assertThat(admin.get("/_gatehouse/health/ready").status()).isEqualTo(200);
            CompletableFuture<Integer> exitCode =
                    CompletableFuture.supplyAsync(gateway::stop, task -> new Thread(task).start());
            await().until(() -> admin.get("/_gatehouse/health/ready").status() == 503);
            await().until(() -> !Programs.isListening(gateway.httpsPort));

            unfinished.getOutputStream().write(form.getBytes(UTF_8));
            assertThat(new String(unfinished.getInputStream().readAllBytes(), UTF_8))
                    .contains("password is wrong");
            assertThat(exitCode.get()).isZero();
        }
    }

    private static void assertAKilledDatabaseComesBack(Path home, Client loggedIn) throws IOException {
        Path pidFile = home.resolve("database/data/postmaster.pid");
        String killed = Files.readAllLines(pidFile).get(0);

        assertThat(ProcessHandle.of(Long.parseLong(killed)).orElseThrow().destroyForcibly())
                .isTrue();

        await().atMost(Duration.ofSeconds(15))
                .ignoreExceptions()
                .until(() -> !Files.readAllLines(pidFile).get(0).equals(killed)
                        && Files.readString(pidFile).contains("ready")
                        && loggedIn.get("/").body().contains("Hello, admin"));
    }

    private static void assertDatabaseIsDurableAndLocked(Path home) throws IOException, SQLException {
        String url = "jdbc:postgresql://127.0.0.1:"
                + Files.readAllLines(home.resolve("database/data/postmaster.pid"))
                        .get(3) + "/postgres";
        assertThatThrownBy(() -> DriverManager.getConnection(url, "gatehouse", "guess"))
                .hasMessageContaining("password authentication failed");
        try (Connection connection = DriverManager.getConnection(
                        url, "gatehouse", Files.readString(home.resolve("database/password")));
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(
                        "SELECT current_setting('fsync') || current_setting('synchronous_commit')")) {
            assertThat(row.next() ? row.getString(1) : "").isEqualTo("onon");
        }
    }

    @Test
    void aStartThatCannotWorkSaysWhyAndTouchesNothing() throws IOException {
        Path home = folder.resolve("home");
        GatehouseProcess blocked = new GatehouseProcess(home, Map.of());
        try (ServerSocket taken = new ServerSocket(blocked.httpsPort, 1, InetAddress.getLoopbackAddress())) {
            assertRefused(blocked.runToEnd(Map.of()), "Port " + taken.getLocalPort());
        }
        Programs.Result unreachable = new GatehouseProcess(
                        home, Map.of(), "--db", "postgresql://u:hunter2@127.0.0.1:" + Programs.freePort() + "/d")
                .runToEnd(Map.of());
        assertRefused(unreachable, "cannot be reached");
        assertThat(unreachable.output()).doesNotContain("hunter2");
        Files.writeString(
                folder.resolve("web.xml"),
                new Site().servlet("A", "HttpConnector", "/*").toString());
        assertRefused(
                new GatehouseProcess(home, Map.of(), "--config", folder.toString()).runToEnd(Map.of()),
                "Did you mean 'HttpConnectorServlet'?");
        assertRefused(
                new GatehouseProcess(home, Map.of(), "--protect", "ftp://localhost").runToEnd(Map.of()),
                "--protect takes");
        Path certificate = Files.writeString(folder.resolve("bad.pem"), "no certificate");
        assertRefused(
                new GatehouseProcess(home, Map.of(), "--tls-cert", certificate.toString()).runToEnd(Map.of()),
                "The TLS certificate cannot be used");
        Path oldJava = Files.createDirectories(folder.resolve("old-java/bin")).resolve("java");
        Files.createFile(oldJava, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        Files.writeString(folder.resolve("old-java/release"), "JAVA_VERSION=\"1.8.0_402\"\n");
        assertRefused(blocked.runToEnd(Map.of("JAVA_HOME", folder + "/old-java")), "is Java 8");
        assertThat(home).doesNotExist();
    }
}
