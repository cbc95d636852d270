package io.gatehouse.it.command;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPebble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Map;

/** ACME for two gateway processes. The authority reaches only the first, and the second follows navajo.xml's connectors. */
final class CertificateSetup implements AutoCloseable {
    private static final String ORDERED = "ordered.test";

    private final Path folder;
    private final TestPebble pebble;
    private final int connectorPort = Programs.freePort();

    CertificateSetup(Path folder, GatehouseProcess first) throws IOException, GeneralSecurityException {
        this.folder = folder;
        this.pebble = new TestPebble(folder.resolve("pebble"), first.httpPort);
    }

    Map<String, String> environmentOfFirst() {
        return Map.of(
                "GATEHOUSE_ACME_DOMAIN",
                ORDERED,
                "GATEHOUSE_ACME_AGREE",
                "true",
                "GATEHOUSE_ACME_DIRECTORY",
                pebble.directory(),
                "GATEHOUSE_ACME_CA",
                pebble.authorityFile().toString());
    }

    String[] optionsOfSecond(String database) {
        return new String[] {
            "--db",
            database,
            "--config",
            folder.resolve("hosts").toString(),
            "--connectors",
            "--acme-domain",
            ORDERED,
            "--acme-agree",
            "--acme-directory",
            pebble.directory(),
            "--acme-ca",
            pebble.authorityFile().toString()
        };
    }

    /** The web.xml and auth.xml of the folder, behind connectors. */
    void writeConfigurationOf(GatehouseProcess second) throws IOException, GeneralSecurityException {
        Path hosts = folder.resolve("hosts");
        Files.copy(
                folder.resolve("web.xml"),
                Files.createDirectories(hosts.resolve("site/WEB-INF")).resolve("web.xml"));
        Files.copy(folder.resolve("auth.xml"), hosts.resolve("auth.xml"));
        TestIdentity own = TestIdentity.authority("own.test", "EC");
        Files.writeString(hosts.resolve("own.pem"), own.certificatePem() + own.keyPem());
        Files.writeString(hosts.resolve("navajo.xml"), """
                <Navajo><Service>
                  <Connector port='%d'><SSL/></Connector>
                  <Connector name='own.test' port='%d'><SSL SSLCertificateFile='own.pem'/></Connector>
                  <Engine><Host name='default'><Context docBase='site'/></Host></Engine>
                </Service></Navajo>""".formatted(second.httpsPort, connectorPort));
    }

    /** Every path of the first needs a login, so the challenge must have come before the filters. */
    void assertBothServeWhatWasOrdered(GatehouseProcess first, GatehouseProcess second)
            throws IOException, GeneralSecurityException {
        Path root = Files.writeString(
                folder.resolve("root.pem"),
                TestIdentity.pem("CERTIFICATE", pebble.root().getEncoded()));
        await().atMost(Duration.ofSeconds(60)).untilAsserted(() -> {
            assertThat(status(ORDERED, first.httpsPort, root)).isEqualTo("200");
            assertThat(status(ORDERED, second.httpsPort, root)).isEqualTo("200");
        });
        assertThat(status("own.test", connectorPort, folder.resolve("hosts/own.pem")))
                .isEqualTo("200");
        assertThat(Programs.isListening(second.httpPort)).isFalse();
        assertThat(second.output()).contains("https://own.test:" + connectorPort + "/");
    }

    private static String status(String name, int port, Path trusted) {
        return Programs.run(
                        "curl",
                        Site.join(
                                ("-sS --noproxy * -o /dev/null -w %{http_code} --resolve " + name + ":" + port
                                                + ":127.0.0.1 https://" + name + ":" + port + "/_gatehouse/jwks.json")
                                        .split(" "),
                                "--cacert",
                                trusted.toString()))
                .output();
    }

    @Override
    public void close() {
        pebble.close();
    }
}
