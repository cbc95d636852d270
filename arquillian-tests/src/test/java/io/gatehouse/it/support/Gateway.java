package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import javax.net.ssl.SSLContext;

/** The one gateway of a test run, on Payara or WildFly: its ports, its database, and its configuration folder. */
public final class Gateway {
    public static final String PASSWORD = "correct horse";
    public static final String TRUSTED_PROXY = "127.0.0.2";
    public static final int WORKER_THREADS = 32;
    public static final boolean ON_WILDFLY = "wildfly".equals(System.getProperty("arquillian.launch"));

    /** Whether clients come through the container's listeners, and not the gateway's own. */
    public static final boolean THROUGH_CONTAINER = "container".equals(System.getProperty("listeners"));

    /** Of {@link #PASSWORD}, at a fortieth of the usual cost: the suite logs in hundreds of times. */
    private static final String CHEAP_HASH =
            "$argon2id$v=19$m=1024,t=1,p=1$Y3cxNzYwUnk4ZDF3ejYxOA$uHa0c9ie6EvJJCI4kqgt6yAtbs0B2Iz5C32ZdhMSjk4";

    private static final String ON_REVISIONS = """
            gatehouse.config=\\u0020
            gatehouse.audit-days=30
            gatehouse.console-requires-totp=false
            gatehouse.access-log=other.log
            """;

    private static Gateway instance;
    private static boolean attempted;

    public final int httpPort = Programs.freePort();
    public final int httpsPort = Programs.freePort();
    public final int adminPort = Programs.freePort();
    public final int consolePort = Programs.freePort();

    /** Of the authority that a test may start. */
    public final int acmePort = Programs.freePort();

    public final TestIdentity authority = TestIdentity.authority("test-authority", "EC");
    public final Path work = Files.createTempDirectory(Path.of("target").toAbsolutePath(), "gateway");
    public final Path config = Files.createDirectories(work.resolve("config"));
    public final TestPostgres database = new TestPostgres(work.resolve("database"));

    private final SSLContext tls = authority.trustingContext(null);
    private final Path log;
    private int revision;
    private boolean onRevisions;

    private Gateway() throws IOException, GeneralSecurityException {
        write("web.xml", new Site().toString());
        log = ServerSetup.prepare(
                this,
                Map.ofEntries(
                        Map.entry("gatehouse.home", work.resolve("home")),
                        Map.entry("gatehouse.db", database.url("postgres")),
                        Map.entry("gatehouse.config", config),
                        Map.entry("gatehouse.http-port", httpPort),
                        Map.entry("gatehouse.console-port", consolePort),
                        Map.entry("gatehouse.acme-directory", "https://localhost:" + acmePort + "/dir"),
                        Map.entry(
                                "gatehouse.acme-ca",
                                Files.writeString(work.resolve("authority.pem"), authority.certificatePem())),
                        Map.entry("gatehouse.https-port", httpsPort),
                        Map.entry("gatehouse.admin-port", adminPort),
                        Map.entry("gatehouse.worker-threads", WORKER_THREADS),
                        Map.entry("gatehouse.body-timeout", 3),
                        Map.entry("gatehouse.trusted-proxies", TRUSTED_PROXY),
                        Map.entry("gatehouse.admin-addresses", "127.0.0.1"),
                        Map.entry("gatehouse.console-requires-totp", true),
                        Map.entry("gatehouse.reaper-interval", 1),
                        Map.entry("gatehouse.config-poll-millis", 15),
                        Map.entry("gatehouse.token.certificates", signerFile()),
                        Map.entry("gatehouse.realm.database", database.jdbcUrl("postgres"))));
    }

    public static synchronized Gateway get() {
        try {
            if (!attempted) {
                attempted = true;
                instance = new Gateway();
            }
            if (instance == null) {
                throw new IllegalStateException("The server could not be prepared: see the first failure.");
            }
            return instance;
        } catch (IOException | GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Where the container serves other applications, without TLS. */
    public int containerPort() {
        return THROUGH_CONTAINER ? httpPort : consolePort;
    }

    public Path signerFile() {
        return work.resolve("signer.pem");
    }

    public Client client() {
        return new Client(httpsPort, tls);
    }

    public Client plainClient() {
        return new Client(httpPort, null);
    }

    public Client adminClient() {
        return new Client(adminPort, tls);
    }

    /** Puts a lone web.xml into service. */
    public void serve(Site site) {
        serve(site, "<auth/>");
    }

    public void serve(Site site, String authXml) {
        String marker = nextMarker();
        replace(Map.of("web.xml", withMarker(site, marker), "auth.xml", authXml), marker);
    }

    /** Puts a navajo.xml into service; its contexts are in the folders that the keys name. */
    public void serveHosts(String service, String hosts, Map<String, Site> contexts) {
        String marker = nextMarker();
        Map<String, String> files = new HashMap<>(Map.of("auth.xml", "<auth/>"));
        contexts.forEach((folder, site) -> files.put(folder + "/WEB-INF/web.xml", site.toString()));
        files.put("marker/WEB-INF/web.xml", withMarker(new Site(), marker));
        files.put(
                "navajo.xml",
                "<Navajo><Service>" + service + "<Engine defaultHost='localhost'>" + hosts
                        + "<Host name='marker'><Context docBase='marker'/></Host></Engine></Service></Navajo>");
        replace(files, marker);
    }

    /** Lets the revisions in the database rule, until a test serves files again. That takes a deployment, so such tests run last. */
    public void followRevisions() {
        useSource(true);
    }

    private void useSource(boolean revisions) {
        if (revisions != onRevisions) {
            SuiteDeployment.redeploy(revisions ? ON_REVISIONS : "");
            onRevisions = revisions;
        }
    }

    private String nextMarker() {
        return "/revision-" + ++revision;
    }

    /** A mapping that tells when this revision is in service. It refuses before any filter of the test runs. */
    private static String withMarker(Site site, String marker) {
        return site.toString()
                .replaceFirst(
                        "<web-app>",
                        new Site()
                                .servlet("Marker", "DefaultServlet", marker)
                                .filter(
                                        "Marker",
                                        "HeaderValidationFilter",
                                        marker,
                                        "RequestHeaderRules=Host:.*:deny:silent:418")
                                .toString()
                                .replace("</web-app>\n", ""));
    }

    private void replace(Map<String, String> files, String marker) {
        useSource(false);
        int logged = log().length();
        try {
            new TreeMap<>(files).forEach(this::write);
            if (!files.containsKey("navajo.xml")) {
                Files.deleteIfExists(config.resolve("navajo.xml"));
            }
            await().pollDelay(Duration.ZERO)
                    .pollInterval(Duration.ofMillis(15))
                    .atMost(Duration.ofSeconds(15))
                    .until(() -> plainClient().get(marker, "Host: marker").status() == 418);
        } catch (IOException | RuntimeException e) {
            throw new IllegalStateException("The configuration did not load: " + log().substring(logged), e);
        }
    }

    public Path write(String name, String content) {
        try {
            Path file = config.resolve(name);
            Files.createDirectories(file.getParent());
            return Files.move(Files.writeString(work.resolve("draft"), content), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path logFile() {
        return log;
    }

    public String log() {
        try {
            return new String(Files.readAllBytes(log), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A user with a new name, whose password is {@link #PASSWORD}. */
    public String newUser(String... groups) {
        String name = addUser(database, "user" + UUID.randomUUID().toString().substring(0, 8), groups);
        database.sql("UPDATE user_account SET password = ? WHERE user_id = ?", CHEAP_HASH, name);
        return name;
    }

    /** The user's next login upgrades the hash, and so takes as long as a real one. */
    public void storeOldDigest(String user) {
        database.sql("UPDATE user_account SET password = md5(?) WHERE user_id = ?", PASSWORD, user);
    }

    public static String addUser(TestPostgres database, String name, String... groups) {
        database.sql("INSERT INTO user_account (user_id, password) VALUES (?, md5(?))", name, PASSWORD);
        for (String group : groups) {
            database.sql(
                    "INSERT INTO access_group VALUES (?) ON CONFLICT DO NOTHING; INSERT INTO user_group VALUES (?, ?)",
                    group,
                    group,
                    name);
        }
        return name;
    }

    /** Runs the gatehouse command against this gateway's database. */
    public Programs.Result command(String input, String... arguments) {
        return GatehouseProcess.run(
                Map.of(),
                input,
                Site.join(
                        new String[] {"--home", work.resolve("home").toString(), "--db", database.url("postgres")},
                        arguments));
    }
}
