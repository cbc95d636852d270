package io.gatehouse.it.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.GatehouseProcess;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The unpacked archive: on each JDK of this machine, and when it is damaged. */
@Tag("install")
class ArchiveIT {
    @TempDir
    Path folder;

    @BeforeEach
    void unpack() {
        Archive.unpackInto(folder);
    }

    private GatehouseProcess gateway(Map<String, String> environment) {
        return new GatehouseProcess(folder.resolve("home"), environment)
                .startedBy(folder.resolve("gatehouse/gatehouse").toString());
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("io.gatehouse.it.install.Jdks#supported")
    void itStartsWithoutWarningsAndLetsTheAdminIn(Path jdk) throws Exception {
        // The JVM gets the options that users get, and verifies the classes. It only compiles less.
        try (GatehouseProcess gateway = gateway(
                        Map.of("JAVA_HOME", jdk.toString(), "GATEHOUSE_JAVA_OPTS", "-XX:TieredStopAtLevel=1"))
                .start()) {
            assertThat(ProcessHandle.of(gateway.pid()).orElseThrow().info().command())
                    .contains(jdk.resolve("bin/java").toString());
            Client client = gateway.client();
            assertThat(client.follow(client.submit(
                                    client.visit("/"), Client.credentials("admin", gateway.adminPassword())))
                            .body())
                    .contains("Hello, admin");
            // The container checks the console's roles, with classes of the JDK that later ones have changed.
            ConsoleClient console = new ConsoleClient(gateway.adminClient());
            assertThat(console.client
                            .visit(ConsoleClient.BASE + "history.xhtml")
                            .body())
                    .doesNotContain("The demo application");
            assertThat(console.logIn("admin", gateway.adminPassword())
                            .open("history.xhtml")
                            .body())
                    .contains("The demo application");
            assertThat(gateway.stop()).isZero();
            assertThat(gateway.output()).doesNotContainIgnoringCase("warning");
        }
    }

    @Test
    void aDamagedServerOrEarIsNamedAsTheCause() throws Exception {
        Path server = folder.resolve("gatehouse/server");
        try (FileSystem ear = FileSystems.newFileSystem(server.resolve("gatehouse-ear.ear"));
                FileSystem war = FileSystems.newFileSystem(ear.getPath("gatehouse-web.war"))) {
            Files.writeString(war.getPath("WEB-INF/web.xml"), "<web-app><unclosed></web-app>");
        }
        assertFails("could not start", "\"unclosed\"");

        Files.write(server.resolve("gatehouse-payara-embedded.jar"), "not a jar".getBytes(UTF_8));
        assertFails("could not start", "org.glassfish.");

        Files.delete(server.resolve("gatehouse-ear.ear"));
        assertFails("gatehouse-ear.ear is missing");
    }

    private void assertFails(String... causes) throws IOException {
        try (GatehouseProcess gateway = gateway(Map.of()).launch()) {
            ProcessHandle.of(gateway.pid()).ifPresent(ArchiveIT::awaitEnd);
            assertThat(gateway.output()).contains(causes).doesNotContain("\tat ");
            assertThat(gateway.stop()).isEqualTo(1);
            assertThat(gateway.processesOfHome()).isEmpty();
        }
    }

    private static void awaitEnd(ProcessHandle process) {
        assertThat(process.onExit()).succeedsWithin(Duration.ofSeconds(240));
    }
}
