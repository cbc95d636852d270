package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The server of {@code ./gatehouse run}, with the same settings, but with a {@link BareServlet} in place of the gateway. */
final class BareServer {
    private static final Path DISTRIBUTION =
            Path.of("../launcher/target/gatehouse").toAbsolutePath();

    private BareServer() {}

    static Daemon start(Path folder) throws IOException {
        Path server = Files.createDirectories(folder.resolve("server"));
        Files.copy(DISTRIBUTION.resolve("gatehouse.jar"), folder.resolve("gatehouse.jar"));
        // Beside the jar, the script takes the folder for the unpacked archive.
        Path script = Files.copy(Path.of("../gatehouse"), folder.resolve("gatehouse"));
        for (String shared : List.of("lib", "server/payara-embedded-all.jar")) {
            Files.createSymbolicLink(folder.resolve(shared), DISTRIBUTION.resolve(shared));
        }
        Files.write(server.resolve("gatehouse-ear.ear"), ear());
        int port = Programs.freePort();
        Path log = folder.resolve("out.log");
        Daemon daemon = Daemon.start(
                port,
                log,
                "sh",
                script.toString(),
                "run",
                "--home",
                folder.resolve("home").toString(),
                "--http-port",
                "" + port,
                "--https-port",
                "" + Programs.freePort(),
                "--admin-port",
                "" + Programs.freePort());
        try {
            await().atMost(Duration.ofMinutes(1))
                    .untilAsserted(() -> assertThat(log).content().contains("is ready"));
            return daemon;
        } catch (RuntimeException e) {
            daemon.close();
            throw e;
        }
    }

    private static byte[] ear() throws IOException {
        String file = BareServlet.class.getName().replace('.', '/') + ".class";
        String descriptor = """
                <web-app xmlns="https://jakarta.ee/xml/ns/jakartaee" version="6.0">
                  <servlet><servlet-name>Bare</servlet-name><servlet-class>%s</servlet-class></servlet>
                  <servlet-mapping><servlet-name>Bare</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
                </web-app>
                """.formatted(BareServlet.class.getName());
        byte[] war = zip(Map.of(
                "WEB-INF/web.xml",
                descriptor.getBytes(UTF_8),
                "WEB-INF/classes/" + file,
                Files.readAllBytes(Path.of("target/test-classes", file))));
        return zip(Map.of("bare.war", war, "META-INF/application.xml", """
                <application xmlns="https://jakarta.ee/xml/ns/jakartaee" version="10">
                  <module><web><web-uri>bare.war</web-uri><context-root>/</context-root></web></module>
                </application>
                """.getBytes(UTF_8)));
    }

    private static byte[] zip(Map<String, byte[]> files) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        }
        return bytes.toByteArray();
    }
}
