package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.identity.Person;
import io.gatehouse.it.identity.TestProvider;
import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPebble;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Follows every guide, one after the other, on one installation. */
@Tag("install")
class GuidesIT {
    private static final String PASSWORD = "a long passphrase";

    @TempDir
    Path folder;

    private final Map<String, String> instead = new HashMap<>();
    private final Set<String> followed = new HashSet<>();
    private GatehouseProcess gateway;

    private Guide guide(String name) throws IOException {
        followed.add(name + ".md");
        // Each guide begins by exporting into a new folder.
        if (Files.exists(folder.resolve("site"))) {
            Files.move(folder.resolve("site"), folder.resolve("before-" + name));
        }
        return new Guide(
                name,
                new Guide.Reader(
                        folder,
                        Map.of(
                                "GATEHOUSE_HOME",
                                folder.resolve(".gatehouse").toString(),
                                "GATEHOUSE_JAVA_OPTS",
                                GatehouseProcess.QUICK_START),
                        instead));
    }

    private Person person(TestProvider... providers) throws IOException, CertificateException {
        Client any = gateway.client();
        return new Person(any::withoutCookies, any.origin(), providers);
    }

    private static Message logIn(Person person, String address, String user) {
        return person.submit(person.open(address), Client.credentials(user, PASSWORD));
    }

    /** A revision takes up to a second to be served. */
    private static void soon(ThrowingRunnable check) {
        await().atMost(Duration.ofSeconds(20)).untilAsserted(check);
    }

    @Test
    void eachLeadsToWhatItPromises() throws Exception {
        Archive.unpackInto(folder);
        try (Backend app = new Backend(0).saying("the application");
                Backend old = new Backend(0).saying("<a href='/page?id=7'>the old one</a>", "Content-Type: text/html");
                TestProvider provider = new TestProvider()) {
            instead.putAll(Map.of(
                    "127.0.0.1:3000",
                    app.address(),
                    "127.0.0.1:4000",
                    old.address(),
                    "https://id.example.org/realms/company",
                    provider.origin,
                    "THE-CLIENT-ID",
                    TestProvider.CLIENT,
                    "THE-SECRET",
                    TestProvider.SECRET));
            Map<String, String> environment = new HashMap<>();
            Guide internet = guide("internet");
            try (GatehouseProcess first = internet.prepareRun(".gatehouse", environment);
                    TestPebble pebble = new TestPebble(folder.resolve("pebble"), first.httpPort)) {
                environment.putAll(Map.of(
                        "GATEHOUSE_ACME_DIRECTORY",
                        pebble.directory(),
                        "GATEHOUSE_ACME_CA",
                        pebble.authorityFile().toString()));
                gateway = first.start();
                instead.put("localhost:9443", "localhost:" + first.adminPort);
                assertThat(internet.finish(1)).contains("Running nodes: 1");
                Path root = Files.writeString(
                        folder.resolve("root.pem"),
                        TestIdentity.pem("CERTIFICATE", pebble.root().getEncoded()));
                soon(() -> assertThat(Programs.run(
                                        "curl",
                                        "-si",
                                        "--noproxy",
                                        "*",
                                        "--cacert",
                                        root.toString(),
                                        "--connect-to",
                                        "::127.0.0.1:" + first.httpsPort,
                                        "https://www.example.org/")
                                .output())
                        .contains(" 302"));
                roleAndRefusal();
                oldApplication();
                secondFactor();
                companyLogin(provider);
                severalHosts(old);
            }
            twoNodes();
        }
        assertThat(Path.of("../docs/guides").toFile().list()).containsExactlyInAnyOrderElementsOf(followed);
    }

    private void roleAndRefusal() throws Exception {
        guide("role").finish(3);
        Person dave = person();
        assertThat(logIn(dave, "/", "dave").body()).isEqualTo("the application");
        soon(() -> assertThat(dave.open("/reports/2030").status()).isEqualTo(403));
        assertThat(logIn(person(), "/reports/2030", "erin").status()).isEqualTo(200);
        instead.put("REQUEST-ID", dave.open("/reports/2030").find("\\b([0-9a-f]{16})\\b"));
        Guide refused = guide("refused");
        assertThat(refused.follow(1)).contains("Reports");
        assertThat(refused.follow(1)).contains("Reports", "finance");
        assertThat(refused.finish(1)).contains("Reports", "App");
    }

    private void oldApplication() throws Exception {
        Guide guide = guide("old-application");
        guide.follow(3);
        Person carol = person();
        logIn(carol, "/", "carol");
        soon(() -> assertThat(carol.open("/old/").body()).contains("href='/old/page?id=7"));
        assertThat(carol.open("/old/help").status()).isEqualTo(200);
        soon(() -> assertThat(GatehouseProcess.run(
                                Map.of(),
                                "",
                                "learn",
                                "--home",
                                folder.resolve(".gatehouse").toString(),
                                "--config",
                                folder.resolve("site").toString())
                        .output())
                .contains("/old/help"));
        guide.finish(1);
        soon(() -> assertThat(carol.open("/old/page?id=8").status()).isEqualTo(403));
        assertThat(carol.open(carol.open("/old/help").find("href='([^']+)").replace("&amp;", "&"))
                        .status())
                .isEqualTo(200);
    }

    private void secondFactor() throws Exception {
        guide("second-factor").finish(4);
        Person carol = person();
        logIn(carol, "/", "carol");
        soon(() -> assertThat(carol.open("/payments/").body()).contains("Set up your authenticator"));
        Message enrolment = carol.open("/payments/");
        String code = Programs.run("oathtool", "--totp", "--base32", enrolment.find("([A-Z2-7]{32})"))
                .output()
                .strip();
        carol.submit(carol.submit(enrolment, "isiwebotp=" + code), "isiwebsaved=true");
        assertThat(carol.open("/payments/").body()).isEqualTo("the application");
    }

    private void companyLogin(TestProvider provider) throws Exception {
        guide("company-login").finish(3);
        Person colleague = person(provider);
        soon(() -> assertThat(colleague.open("/").body()).contains("Our Company"));
        assertThat(colleague
                        .open(colleague
                                .open("/")
                                .find("href=\"([^\"]*corp[^\"]*)")
                                .replace("&amp;", "&"))
                        .body())
                .isEqualTo("the application");
        assertThat(logIn(person(), "/", "carol").body()).isEqualTo("the application");
    }

    private void severalHosts(Backend wiki) throws Exception {
        guide("several-hosts").finish(4);
        Person carol = person();
        String port = ":" + gateway.httpsPort;
        assertThat(logIn(carol, "https://www.example.org" + port + "/", "carol").body())
                .isEqualTo("the application");
        wiki.saying("the wiki");
        soon(() -> assertThat(
                        carol.open("https://wiki.example.org" + port + "/").body())
                .isEqualTo("the wiki"));
    }

    private void twoNodes() throws Exception {
        Guide guide = guide("two-nodes");
        try (TestPostgres database = new TestPostgres(folder.resolve("database"))) {
            instead.put(
                    "postgresql://gatehouse:secret@db.example.org/gatehouse?sslmode=verify-full&sslrootcert=system",
                    database.url("postgres"));
            try (GatehouseProcess one = guide.prepareRun(".gatehouse", Map.of()).start();
                    GatehouseProcess two =
                            guide.prepareRun(".gatehouse-2", Map.of()).start()) {
                assertThat(guide.finish(1)).contains("Running nodes: 2");
                String host = "Host: www.example.org";
                Client atOne = one.client();
                atOne.post("/?login", Client.credentials("carol", PASSWORD), host);
                assertThat(two.client().withCookiesOf(atOne).get("/", host).body())
                        .isEqualTo("the application");
            }
        }
    }
}
