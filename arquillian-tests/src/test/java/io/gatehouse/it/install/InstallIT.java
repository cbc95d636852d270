package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** {@code ./gatehouse install} on a copy of each stock server, which is then started as its maker says. */
@Tag("install")
class InstallIT {
    @TempDir
    Path folder;

    @Test
    void payara() throws Throwable {
        Path server = copyOf("PAYARA_HOME");
        Path domain = server.resolve("glassfish/domains/domain1/config/domain.xml");
        String asadmin = server.resolve("bin/asadmin").toString();
        int ownAdminPort = Programs.freePort();
        Files.writeString(
                domain,
                Files.readString(domain)
                        .replace("\"4848\"", "\"" + ownAdminPort + "\"")
                        .replace("=6666", "=" + Programs.freePort()));
        AtomicInteger anonymous = new AtomicInteger();
        ThrowingConsumer<String> setPassword = output -> {
            String arguments = new Message("", List.of(), output).find("asadmin (--user [^\\n]+)");
            Path passwords = Files.writeString(
                    folder.resolve("passwords"), "AS_ADMIN_PASSWORD=\nAS_ADMIN_NEWPASSWORD=only-for-tests\n");
            Programs.Result changed = Programs.run(
                    "bash", Site.join(arguments.split(" "), asadmin, "--passwordfile", passwords.toString()));
            assertThat(changed.exitCode()).as(changed.output()).isZero();
        };
        installAndUse(server, setPassword, () -> {
            assertThat(domain)
                    .content()
                    .containsPattern("<phone-home-runtime-configuration enabled=\"false\"")
                    .doesNotContain("AUTO_SERVER");
            Programs.Result started = Programs.run(startingQuickly("bash", asadmin, "start-domain", "domain1"), "");
            assertThat(started.exitCode()).as(started.output()).isZero();
            anonymous.set(new Client(ownAdminPort, null)
                    .get("/management/domain/applications")
                    .status());
            return ProcessHandle.of(Long.parseLong(
                            Files.readString(domain.resolveSibling("pid")).strip()))
                    .orElseThrow();
        });
        assertThat(anonymous).hasValue(401);
    }

    @Test
    void wildFly() throws Throwable {
        Path server = copyOf("WILDFLY_HOME");
        installAndUse(
                server,
                output -> assertThat(output).doesNotContain("asadmin"),
                () -> startingQuickly(
                                "sh",
                                server.resolve("bin/standalone.sh").toString(),
                                "-Djboss.management.http.port=" + Programs.freePort())
                        .redirectErrorStream(true)
                        .redirectOutput(Path.of("target/installed-wildfly.out").toFile())
                        .start()
                        .toHandle());
        assertThat(server.resolve("standalone/configuration/standalone.xml"))
                .content()
                .containsPattern(
                        "<https-listener name=\"gatehouse-admin\"(?=[^>]* max-header-size=)(?=[^>]* request-parse-timeout=)");
    }

    @Test
    void anEmptyDatabaseIsSetUpForAConfigurationFolderButOnlyIfTheServerIsFit() throws Exception {
        Path server = copyOf("PAYARA_HOME");
        Path domain = server.resolve("glassfish/domains/domain1/config/domain.xml");
        String stock = Files.readString(domain);
        Path site = Files.createDirectory(folder.resolve("site"));
        Files.writeString(
                site.resolve("web.xml"),
                new Site().servlet("A", "DemoApplicationServlet", "/*").toString());
        try (TestPostgres database = newDatabase()) {
            Path home = folder.resolve("home");
            String[] options = {"--config", site.toString(), "--db", database.url("postgres")};
            GatehouseProcess gateway = new GatehouseProcess(home, Map.of(), options);

            Files.writeString(domain, stock.replace("server-config", "renamed"));
            assertThatThrownBy(() -> gateway.install(server)).hasMessageContaining("has no server-config");
            assertThat(home).doesNotExist();
            assertThat(database.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"))
                    .isEmpty();

            Files.writeString(domain, stock);
            assertThat(gateway.install(server)).contains("Log in as admin with the password: ", "asadmin start-domain");
            assertThat(GatehouseProcess.run(Map.of(), "", "user", "list", "--home", home.toString())
                            .output())
                    .isEqualTo("admin\tadmin\n");
        }
    }

    @Test
    void aSetUpThatTheServerRefusesLeavesItsSettingsAlone() throws Exception {
        Path server = folder.resolve("server");
        Path settings = Files.createFile(Files.createDirectories(server.resolve("standalone/configuration"))
                .resolve("standalone.xml"));
        Set<PosixFilePermission> permissions = PosixFilePermissions.fromString("rw-r-----");
        Files.setPosixFilePermissions(settings, permissions);
        Files.writeString(Files.createDirectory(server.resolve("bin")).resolve("jboss-cli.sh"), "exit 1");
        try (TestPostgres database = newDatabase()) {
            GatehouseProcess gateway =
                    new GatehouseProcess(folder.resolve("home"), Map.of(), "--db", database.url("postgres"));
            assertThatThrownBy(() -> gateway.install(server))
                    .hasMessageContaining("Its settings are unchanged, but the database may have been migrated");
        }
        assertThat(Files.getPosixFilePermissions(settings)).isEqualTo(permissions);
    }

    private static ProcessBuilder startingQuickly(String... command) {
        ProcessBuilder builder = new ProcessBuilder(command);
        builder.environment().put("JAVA_TOOL_OPTIONS", GatehouseProcess.QUICK_START);
        return builder;
    }

    private static TestPostgres newDatabase() throws IOException {
        return new TestPostgres(Files.createTempDirectory(Path.of("target").toAbsolutePath(), "database"));
    }

    private Path copyOf(String variable) {
        Programs.requirePresent(variable, System.getenv(variable) != null);
        Path copy = folder.resolve("a server");
        Programs.run("cp", "-r", System.getenv(variable), copy.toString());
        return copy;
    }

    private void installAndUse(Path server, ThrowingConsumer<String> afterFirstInstall, Callable<ProcessHandle> start)
            throws Throwable {
        try (TestPostgres database = newDatabase();
                Backend backend = new Backend(0)) {
            Path home = folder.resolve("a home");
            String output = new GatehouseProcess(
                            home,
                            Map.of(),
                            "--db",
                            database.url("postgres"),
                            "--protect",
                            "http://" + backend.address())
                    .install(server);
            String password = new Message("", List.of(), output).find("password: (\\S+)");
            afterFirstInstall.accept(output);
            Files.writeString(
                    home.resolve("settings.properties"),
                    "gatehouse.certificate-warning=3650d\n",
                    StandardOpenOption.APPEND);
            // As for an upgrade: the home knows the database and the listeners by now, and the ports change.
            GatehouseProcess own = new GatehouseProcess(home, Map.of(), "--console-port", "" + Programs.freePort());
            assertThat(own.install(server)).contains("Gatehouse is installed").doesNotContain("Log in as admin");
            whileRunning(own, start, () -> {
                use(own, backend, password);
                assertThat(httpVersion(own, home)).isEqualTo("2");
            });

            // The first release set servers up like this, and an upgrade leaves them so.
            new GatehouseProcess(home, Map.of(), "--listeners", "container").install(server);
            GatehouseProcess container = new GatehouseProcess(home, Map.of());
            container.install(server);
            whileRunning(container, start, () -> {
                use(container, backend, password);
                assertThat(Programs.isListening(own.httpsPort)).isFalse();
                assertThat(home.resolve("tls")).isDirectoryContaining("glob:**/server-stores-*");
            });
        }
    }

    private static String httpVersion(GatehouseProcess gateway, Path home) {
        return Programs.run(
                        "curl",
                        "-s",
                        "--noproxy",
                        "*",
                        "-o",
                        "/dev/null",
                        "-w",
                        "%{http_version}",
                        "--cacert",
                        home.resolve("tls/certificate.pem").toString(),
                        "https://localhost:" + gateway.httpsPort + "/")
                .output();
    }

    private static void whileRunning(GatehouseProcess gateway, Callable<ProcessHandle> start, Executable use)
            throws Throwable {
        ProcessHandle running = start.call();
        try {
            await().atMost(Duration.ofSeconds(240))
                    .ignoreExceptions()
                    .until(() -> gateway.adminClient()
                                    .get("/_gatehouse/health/ready")
                                    .status()
                            == 200);
            // The console is the EAR's second module, and may start a moment later.
            await().atMost(Duration.ofSeconds(60))
                    .ignoreExceptions()
                    .until(() -> gateway.adminClient().visit(ConsoleClient.BASE).status() == 200);
            assertListensOnLoopbackOnly(running);
            use.execute();
        } finally {
            List<ProcessHandle> all =
                    Stream.concat(running.descendants(), Stream.of(running)).toList();
            all.forEach(ProcessHandle::destroyForcibly);
            await().until(() -> !Programs.isListening(gateway.httpsPort));
        }
    }

    private static void assertListensOnLoopbackOnly(ProcessHandle server) {
        List<String> owners = Stream.concat(server.descendants(), Stream.of(server))
                .map(each -> "pid=" + each.pid() + ",")
                .toList();
        assertThat(Programs.run("ss", "-Hlntup")
                        .output()
                        .lines()
                        .filter(line -> owners.stream().anyMatch(line::contains)))
                .isNotEmpty()
                .allMatch(line -> line.contains("127.0.0.1"));
    }

    private static void use(GatehouseProcess gateway, Backend backend, String password) throws Exception {
        Client client = gateway.client();
        client.submit(client.visit("/"), Client.credentials("admin", password));
        for (String target : List.of("/health", "/metrics", "/openapi", "/wildfly-services/ejb", "/a.xhtml?b={c|d}")) {
            assertThat(client.get(target, "X-Long: " + "x".repeat(20_000)).headers("X-Powered-By"))
                    .isEmpty();
            assertThat(backend.last().target()).isEqualTo(target);
            assertThat(backend.last().tokenField("userid")).isEqualTo("admin");
        }
        try (Client.Open remoting = new Client(gateway.httpPort, null)
                .open(
                        "GET",
                        "/",
                        "",
                        "Connection: Upgrade",
                        "Upgrade: jboss-remoting",
                        "Sec-JbossRemoting-Key: AAAA")) {
            assertThat(remoting.head().location()).startsWith(client.origin());
        }
        assertThat(gateway.adminClient().get("/_gatehouse/metrics").body())
                .contains("certificate_expiry_time_seconds{where=\"the listeners\"}");
        assertThat(client.send("DELETE", "/large", "x".repeat(11 << 20)).status())
                .isEqualTo(200);
        assertThat(backend.last().body().length()).isEqualTo(11 << 20);
        assertThat(new ConsoleClient(gateway.adminClient())
                        .logIn("admin", password)
                        .open("mappings.xhtml")
                        .body())
                .contains(backend.address());
    }
}
