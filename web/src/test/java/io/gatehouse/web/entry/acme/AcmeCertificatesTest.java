package io.gatehouse.web.entry.acme;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.acme.AcmeStore;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.keys.MasterKeyChange;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPebble;
import io.gatehouse.testing.TestPostgres;
import io.gatehouse.web.entry.TestNode;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.StringReader;
import java.io.StringWriter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class AcmeCertificatesTest {
    private static final Path RELEASES = Path.of("../arquillian-tests/src/test/resources/releases");
    private static final Duration INTERVAL = Duration.ofMillis(40);
    private static final Duration PATIENCE = Duration.ofSeconds(40);
    private static final TestIdentity DEFAULT =
            TestIdentity.authority("root", "EC").issue("default.test");
    private static final int HTTP_PORT = Programs.freePort();

    @TempDir
    static Path folder;

    private static TestPebble pebble;
    private static TestPostgres postgres;
    private static GatewayDatabase shared;

    private final List<Node> nodes = new ArrayList<>();

    private record Node(TestNode ports, AcmeCertificates acme) {
        Node ordering() {
            acme.start(INTERVAL);
            return this;
        }

        /** Fails unless this authority has issued it. */
        X509Certificate shown(String name, X509Certificate authority) throws IOException {
            try (SSLSocket socket =
                    TestNode.connect(TestIdentity.context(authority, null), ports.settings.httpsPort(), name)) {
                return (X509Certificate) socket.getSession().getPeerCertificates()[0];
            }
        }

        X509Certificate awaitIssued(String name) {
            return await().atMost(PATIENCE).ignoreExceptions().until(() -> shown(name, pebble.root()), any -> true);
        }

        String get(String target) throws IOException {
            try (Socket socket = new Socket(
                    InetAddress.getLoopbackAddress(), ports.settings.listeners().httpPort())) {
                return TestNode.get(socket, "a.test", target);
            }
        }

        void awaitLog(String text) {
            await().atMost(PATIENCE).until(() -> ports.log.stream().anyMatch(line -> line.contains(text)));
        }
    }

    @BeforeAll
    static void start() throws Exception {
        pebble = new TestPebble(folder.resolve("pebble"), HTTP_PORT);
        postgres = new TestPostgres(folder.resolve("postgres"));
        Files.writeString(folder.resolve("default.pem"), DEFAULT.certificatePem() + DEFAULT.keyPem());
        shared = GatewayDatabase.open(address("postgres"), new MasterKey(Optional.empty(), folder));
    }

    @AfterAll
    static void stop() throws IOException {
        if (pebble != null) {
            pebble.close();
        }
        if (postgres != null) {
            shared.close();
            postgres.close();
        }
    }

    @AfterEach
    void stopNodes() {
        nodes.forEach(node -> {
            node.acme.close();
            node.ports.close();
        });
        nodes.clear();
    }

    private static DatabaseAddress address(String database) {
        return ConnectStrings.postgres(postgres.url(database));
    }

    private static AcmeStore store(GatewayDatabase database, String directory) {
        return new AcmeStore(database.pool(), database.keys().dataKey(AcmeStore.KEY), directory);
    }

    /** Its clock is {@code ahead}. */
    private Node node(GatewayDatabase database, String directory, String domains, int httpPort, Duration ahead)
            throws IOException {
        Clock clock = Clock.offset(Clock.systemUTC(), ahead);
        TestNode ports = new TestNode(
                folder,
                Map.of(
                        "tls-cert",
                        folder.resolve("default.pem").toString(),
                        "http-port",
                        String.valueOf(httpPort),
                        "acme-domain",
                        domains,
                        "acme-agree",
                        "true",
                        "acme-email",
                        "node" + nodes.size() + "@example.test",
                        "acme-directory",
                        directory,
                        "acme-ca",
                        pebble.authorityFile().toString()),
                clock);
        AcmeCertificates acme = new AcmeCertificates(
                ports.settings.certificates().acme().orElseThrow(),
                database,
                ports.expiry,
                clock,
                ports.listeners::serveIssued);
        nodes.add(new Node(ports, acme));
        ports.answeredFirst = acme::answersChallenge;
        ports.serve("", Map.of());
        return nodes.get(nodes.size() - 1);
    }

    private Node node(String domains, Duration ahead) throws IOException {
        return node(shared, pebble.directory(), domains, Programs.freePort(), ahead);
    }

    /** The one that the authority reaches. It never orders. */
    private Node front(String domains) throws IOException {
        return node(shared, pebble.directory(), domains, HTTP_PORT, Duration.ZERO);
    }

    @Test
    void oneNodeOrdersAnotherAnswersAllServeAndADayOldCertificateIsRenewed() throws Exception {
        String domains = "www.a.test, Shop.a.test";
        long before = pebble.orders();
        Node front = front(domains);
        List<Node> both = List.of(node(domains, Duration.ZERO), node(domains, Duration.ZERO));
        both.forEach(Node::ordering);

        X509Certificate first = both.get(0).awaitIssued("www.a.test");
        assertThat(both.get(1).awaitIssued("www.a.test")).isEqualTo(first);
        assertThat(both.get(1).awaitIssued("shop.a.test").getSubjectAlternativeNames())
                .containsExactly(List.of(2, "shop.a.test"));
        assertThat(both.get(0).shown("other.test", DEFAULT.chain().get(1))).isEqualTo(DEFAULT.certificate());
        assertThat(both.get(0).ports.expiry.expiring()).isEmpty();
        assertThat(front.get("/.well-known/acme-challenge/of-a-back-end")).startsWith("HTTP/1.1 404");

        Node early = node(domains, Duration.ofHours(15)).ordering();
        assertThat(early.shown("www.a.test", pebble.root())).isEqualTo(first);
        await().during(Duration.ofMillis(300)).until(() -> pebble.orders() == before + 2);
        assertThat(node(domains, Duration.ofHours(19)).ports.expiry.expiring()).hasSize(2);

        node("www.a.test", Duration.ofHours(17)).ordering();
        await().atMost(PATIENCE)
                .until(() -> !both.get(0).shown("www.a.test", pebble.root()).equals(first));
        assertThat(pebble.orders()).isEqualTo(before + 3);
        assertThat(store(shared, pebble.directory()).challenges()).isEmpty();
    }

    @Test
    void keysAreEncryptedAndOutliveABackupAndTheMasterKey() throws Exception {
        front("kept.test").ordering().awaitIssued("kept.test");
        stopNodes();
        AcmeStore before = store(shared, pebble.directory());
        Credential issued = before.credential("kept.test").orElseThrow();
        StringWriter backup = new StringWriter();
        Backup.write(address("postgres"), backup);
        assertThat(backup.toString())
                .doesNotContain(
                        "PRIVATE KEY",
                        HexFormat.of().formatHex(issued.key().getEncoded()),
                        HexFormat.of()
                                .formatHex(before.accountKey().getPrivate().getEncoded()));

        Path home = Files.createDirectory(folder.resolve("restored"));
        Files.copy(folder.resolve("master.key"), home.resolve("master.key"));
        MasterKey masterKey = new MasterKey(Optional.empty(), home);
        try (GatewayDatabase restored = restore("restored", backup.toString(), masterKey)) {
            new MasterKeyChange(address("restored"), masterKey).to(Secrets.randomText(32), restored.keys());
        }
        try (GatewayDatabase changed =
                GatewayDatabase.open(address("restored"), new MasterKey(Optional.empty(), home))) {
            assertThat(node(changed, pebble.directory(), "kept.test", HTTP_PORT, Duration.ZERO)
                            .shown("kept.test", pebble.root()))
                    .isEqualTo(issued.certificate());
            assertThat(store(changed, pebble.directory()).accountKey().getPrivate())
                    .isEqualTo(before.accountKey().getPrivate());
        }
    }

    private static GatewayDatabase restore(String name, String backup, MasterKey masterKey)
            throws IOException, SQLException {
        postgres.sql("CREATE DATABASE " + name);
        Backup.restore(address(name), new BufferedReader(new StringReader(backup)), connection -> {});
        return GatewayDatabase.open(address(name), masterKey);
    }

    @Test
    void opensWhatWasStoredAtSchema6() throws Exception {
        MasterKey masterKey = new MasterKey(
                Optional.of(Files.readString(RELEASES.resolve("0.1/home/master.key"))
                        .strip()),
                folder);
        try (GatewayDatabase database =
                restore("stored", Files.readString(RELEASES.resolve("schema-6/backup.sql")), masterKey)) {
            AcmeStore store = store(database, "https://acme.test/directory");
            Credential stored = store.credential("www.example.test").orElseThrow();

            assertThat(Credential.certifies(stored.key())).accepts(stored.certificate());
            assertThat(store.accountKey().getPrivate().getAlgorithm()).isEqualTo("EC");
            assertThat(store.entries())
                    .extracting(AcmeStore.Entry::due)
                    .containsExactly(Instant.parse("2030-01-01T00:00:00Z"));
        }
    }

    @Test
    void retryAfterHoldsAcrossRestarts() throws Exception {
        AtomicInteger asked = new AtomicInteger();
        HttpsServer busy = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        busy.setHttpsConfigurator(new HttpsConfigurator(DEFAULT.trustingContext(pebble.identity())));
        busy.createContext("/", exchange -> {
            asked.incrementAndGet();
            exchange.getResponseHeaders().add("Retry-After", "10800");
            exchange.sendResponseHeaders(429, -1);
            exchange.close();
        });
        busy.start();
        try {
            String directory = "https://localhost:" + busy.getAddress().getPort() + "/dir";
            AcmeStore store = store(shared, directory);
            node(shared, directory, "a.test b.test", HTTP_PORT, Duration.ZERO)
                    .ordering()
                    .awaitLog("HTTP 429");
            await().until(() -> store.entries().stream()
                    .allMatch(entry -> entry.due().isAfter(Instant.now().plus(Duration.ofMinutes(50)))));
            stopNodes();

            node(shared, directory, "a.test b.test", HTTP_PORT, Duration.ofMinutes(50))
                    .ordering();
            node(shared, directory, "a.test", Programs.freePort(), Duration.ofMinutes(170))
                    .ordering();
            await().during(Duration.ofMillis(400)).until(() -> asked.get() == 1);

            node(shared, directory, "a.test", Programs.freePort(), Duration.ofMinutes(181))
                    .ordering();
            await().until(() -> asked.get() > 1);
        } finally {
            stopNodes();
            busy.stop(0);
        }
    }

    @Test
    void aFailedOrderSaysWhyAndStopsNothingElse() throws Exception {
        Node cutOff = node(
                        shared,
                        "https://localhost:" + Programs.freePort() + "/dir",
                        "a.test",
                        Programs.freePort(),
                        Duration.ZERO)
                .ordering();
        Node unreachable = node("nobody-answers.test", Duration.ZERO).ordering();

        cutOff.awaitLog("ConnectException");
        unreachable.awaitLog("Port 80 of this name must lead");
        assertThat(cutOff.shown("a.test", DEFAULT.chain().get(1))).isEqualTo(DEFAULT.certificate());
        assertThat(cutOff.get("/")).startsWith("HTTP/1.1 404");
    }

    @Test
    void aTurnThatIsNotKeptPassesToAnotherNode() {
        AcmeStore store = store(shared, "https://turns.test/");
        store.prepare(List.of());
        assertThat(List.of(store.takeTurn("first"), store.takeTurn("second"))).containsExactly(true, false);

        postgres.sql("UPDATE acme_account SET held_until = held_until - interval '21 s' WHERE holder = 'first'");
        assertThat(store.takeTurn("second")).isTrue();
        store.keepTurn("first");
        store.endTurn("first");
        assertThat(store.takeTurn("third")).isFalse();
    }

    @Test
    void pausesGrowToAnHour() {
        assertThat(IntStream.of(1, 2, 3, 7, 1000)
                        .mapToLong(failures -> OrderTimes.retry(failures, Optional.empty(), Instant.EPOCH)
                                .getEpochSecond()))
                .containsExactly(10L, 30L, 90L, 3600L, 3600L);
    }
}
