package io.gatehouse.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.time.Duration;
import javax.net.ssl.HttpsURLConnection;

/** Pebble, the ACME authority for tests, on loopback. To it every name is 127.0.0.1, and its certificates last a day. */
public final class TestPebble implements AutoCloseable {
    private final TestIdentity issuer;
    private final TestIdentity own;
    private final int managementPort = Programs.freePort();
    private final Path folder;
    private final Daemon dns;
    private final Daemon pebble;

    /** It fetches challenges from {@code httpPort}. */
    public TestPebble(Path folder, int httpPort) throws IOException, GeneralSecurityException {
        this(folder, httpPort, Programs.freePort(), TestIdentity.authority("Issuer of the authority's own", "EC"));
    }

    /** For a gateway that has been told its port, and whom to trust. */
    public TestPebble(Path folder, int httpPort, int port, TestIdentity issuer)
            throws IOException, GeneralSecurityException {
        this.issuer = issuer;
        this.own = issuer.issue("localhost");
        Programs.require("pebble");
        this.folder = Files.createDirectories(folder);
        Files.writeString(authorityFile(), issuer.certificatePem());
        int dnsPort = Programs.freePort();
        Path config = Files.writeString(folder.resolve("pebble.json"), """
                {"pebble": {"listenAddress": "127.0.0.1:%d", "managementListenAddress": "127.0.0.1:%d", "certificate": "%s",
                 "privateKey": "%s", "httpPort": %d, "tlsPort": %5$d, "certificateValidityPeriod": 86400}}
                """.formatted(
                        port,
                        managementPort,
                        Files.writeString(folder.resolve("own.pem"), own.certificatePem()),
                        Files.writeString(folder.resolve("own.key"), own.keyPem()),
                        httpPort));
        int dnsManagement = Programs.freePort();
        dns = Daemon.start(
                dnsManagement,
                folder.resolve("dns.log"),
                "pebble-challtestsrv",
                "-dns01=127.0.0.1:" + dnsPort,
                "-management=127.0.0.1:" + dnsManagement,
                "-defaultIPv6=",
                "-http01=",
                "-https01=",
                "-tlsalpn01=");
        try {
            pebble = Daemon.start(
                    port,
                    folder.resolve("pebble.log"),
                    "env",
                    "PEBBLE_VA_NOSLEEP=1",
                    "PEBBLE_AUTHZREUSE=0",
                    Programs.require("pebble").toString(),
                    "-config",
                    config.toString(),
                    "-dnsserver",
                    "127.0.0.1:" + dnsPort);
        } catch (IOException | RuntimeException e) {
            dns.close();
            throw e;
        }
    }

    public String directory() {
        return "https://localhost:" + pebble.port() + "/dir";
    }

    /** Whom to trust for the directory. */
    public Path authorityFile() {
        return folder.resolve("authority.pem");
    }

    /** What {@link #authorityFile} vouches for. */
    public TestIdentity identity() {
        return own;
    }

    /** Whom to trust for the certificates that it issues. */
    public X509Certificate root() throws IOException, GeneralSecurityException {
        await().pollDelay(Duration.ZERO).until(() -> Programs.isListening(managementPort));
        HttpsURLConnection connection =
                (HttpsURLConnection) URI.create("https://localhost:" + managementPort + "/roots/0")
                        .toURL()
                        .openConnection();
        connection.setSSLSocketFactory(issuer.trustingContext(null).getSocketFactory());
        try (InputStream in = connection.getInputStream()) {
            return (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(in);
        }
    }

    public long orders() throws IOException {
        return Files.readAllLines(folder.resolve("pebble.log")).stream()
                .filter(line -> line.contains("Added order"))
                .count();
    }

    @Override
    public void close() {
        pebble.close();
        dns.close();
    }
}
