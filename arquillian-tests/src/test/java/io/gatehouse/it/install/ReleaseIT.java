package io.gatehouse.it.install;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The archive, away from the checkout, on a bare JRE and not as root, with what the first release stored. The files in
 * releases/ are never made anew, which PromisesTest sees to: each release adds its own.
 */
@Tag("install")
class ReleaseIT {
    private static final Path RELEASE =
            Path.of("src/test/resources/releases/0.1").toAbsolutePath();
    private static final boolean IS_ROOT = System.getProperty("user.name").equals("root");
    private static final String JRE =
            "--limit-modules java.se,jdk.unsupported,jdk.net,jdk.management,jdk.crypto.ec,jdk.crypto.cryptoki,"
                    + "jdk.charsets,jdk.localedata,jdk.naming.dns,jdk.security.auth,jdk.xml.dom,jdk.zipfs";

    @TempDir
    Path folder;

    private final Properties issued = new Properties();
    private Map<String, String> environment;
    private List<String> command;

    @Test
    void aBackupOfTheFirstReleaseServesAgainAndMovesToAnotherNodeAndDatabase() throws Exception {
        try (Backend backend = new Backend(0).saying("ok");
                TestPostgres shared = new TestPostgres(
                        Files.createTempDirectory(Path.of("target").toAbsolutePath(), "database"))) {
            unpack(backend);
            gatehouse("restore release/backup.sql --home release/home");
            assertThat(gatehouse("user list --home release/home")).contains("carol", "staff");
            assertThat(gatehouse("keybox list -all --home release/home")).contains("CN=node.example.org");
            gatehouse("keybox exportkey -slot default -label node -file exported.pem -batch --home release/home");
            gatehouse("keybox sign -file release/home/keybox/default/pending/www_request.pem -out www.pem -batch"
                    + " --home release/home");
            gatehouse("keybox import -file www.pem -batch --home release/home");
            gatehouse("export --config exported --home release/home");
            assertThat(folder.resolve("exported/web.xml")).hasSameTextualContentAs(RELEASE.resolve("config/web.xml"));
            assertThat(gatehouse("apply --config release/config --home release/home"))
                    .contains("Revision 1 is the same already");
            for (String token : List.of("token", "jwt")) {
                assertThat(run(issued.getProperty(token), "token verify --home release/home")
                                .output())
                        .contains("userid: carol");
            }

            Client today;
            try (GatehouseProcess alone =
                    node("release/home").startedBy(scriptAsService()).start()) {
                assertThat(alone.output()).doesNotContain("Log in as admin");
                assertTheOldSessionFollowsItsOldLink(alone, backend);
                today = alone.client().loggedInAs("carol");
                assertTheUsersAreAsTheyWere(alone, backend);
                gatehouse("backup today.sql --home release/home");
            }

            assertTheAccessLogGoesOn();

            String moved = "restore today.sql --home release/home --db " + shared.url("postgres");
            gatehouse(moved);
            assertThat(run("", moved).output()).contains("in use by a gateway");
            asUser("sh", "-c", "mkdir -m 700 second && cp release/home/master.key second/");
            try (GatehouseProcess second =
                    node("second", "--db", shared.url("postgres")).start()) {
                assertTheOldSessionFollowsItsOldLink(second, backend);
                assertThat(second.client().withCookiesOf(today).get("/").status())
                        .isEqualTo(200);
            }
        }
    }

    private void assertTheOldSessionFollowsItsOldLink(GatehouseProcess node, Backend backend)
            throws IOException, CertificateException {
        String cookie = "Cookie: " + issued.getProperty("cookie");
        for (String kind : List.of("links", "mac", "stable", "signed")) {
            Message answer = node.client().get(issued.getProperty("link." + kind), cookie);
            assertThat(answer.status()).as("%s", answer).isEqualTo(200);
            assertThat(backend.last().target()).isEqualTo("/" + kind + "/inner?a=1");
            assertThat(backend.last().tokenField("userid")).isEqualTo("carol");
            assertThat(backend.last().header("Cookie")).isEqualTo("kept=1");
        }
        for (String kind : List.of("links", "mac", "stable")) {
            assertThat(node.client()
                            .get(issued.getProperty("segments." + kind), cookie)
                            .status())
                    .isEqualTo(200);
            assertThat(backend.last().target()).isEqualTo("/" + kind + "/deep/inner?a=1");
        }
        node.client().get("/stored/note", cookie);
        assertThat(backend.last().header("X-Stored")).isEqualTo("kept");
    }

    private void assertTheUsersAreAsTheyWere(GatehouseProcess node, Backend backend)
            throws IOException, CertificateException {
        assertThat(node.client().logIn("/", "erin").location()).as("disabled").isNull();
        String code = Programs.run("oathtool", "--totp", "--base32", issued.getProperty("totp.secret"))
                .output()
                .strip();
        for (String secondFactor : List.of(code, issued.getProperty("totp.recovery"))) {
            Client dave = node.client().loggedInAs("dave");
            Message passed = dave.submit(dave.visit("/strong/page"), "isiwebotp=" + secondFactor);
            assertThat(dave.follow(passed).status()).isEqualTo(200);
            assertThat(backend.last().target()).isEqualTo("/strong/page");
        }
    }

    /** The old lines stay, and the new ones have the fields that a log's reader was written for. */
    private void assertTheAccessLogGoesOn() throws IOException {
        String old = Files.readString(RELEASE.resolve("home/logs/access.log"));
        String now = Files.readString(folder.resolve("release/home/logs/access.log"));
        assertThat(now).startsWith(old);
        assertThat(fieldsIn(now.substring(old.length()))).containsAll(fieldsIn(old));
    }

    private static List<String> fieldsIn(String log) {
        return Pattern.compile("\"\\w+\":")
                .matcher(log)
                .results()
                .map(MatchResult::group)
                .distinct()
                .toList();
    }

    private void unpack(Backend backend) throws IOException {
        issued.load(new StringReader(Files.readString(RELEASE.resolveSibling("links-by-segment/issued.properties"))));
        try (InputStream in = Files.newInputStream(RELEASE.resolve("issued.properties"))) {
            issued.load(in);
        }
        Archive.unpackInto(folder);
        Programs.run("cp", "-r", RELEASE.toString(), folder.resolve("release").toString());
        command = new ArrayList<>(List.of("env", "-C", folder.toString()));
        if (IS_ROOT) {
            Programs.run("chown", "-R", "nobody", folder.toString());
            command.addAll(List.of(
                    Programs.require("setpriv").toString(), "--reuid=nobody", "--regid=nogroup", "--clear-groups"));
        }
        asUser("chmod", "-R", "go=", "release");
        environment = Map.of(
                "APP_ADDRESS",
                backend.address(),
                "PASSPHRASE",
                issued.getProperty("passphrase"),
                "GATEHOUSE_JAVA_OPTS",
                "-XX:TieredStopAtLevel=1 " + JRE);
    }

    private void asUser(String... program) {
        Programs.Result result =
                Programs.run(new ProcessBuilder(Site.join(program, command.toArray(String[]::new))), "");
        assertThat(result.exitCode()).as(result.output()).isZero();
    }

    private String[] script() {
        return Site.join(new String[] {"gatehouse/gatehouse"}, command.toArray(String[]::new));
    }

    /** With the capability that gatehouse.service gives, which the same user's commands lack. Only root can give it. */
    private String[] scriptAsService() {
        List<String> words = new ArrayList<>(List.of(script()));
        if (IS_ROOT) {
            words.addAll(command.size(), List.of("--inh-caps=+net_bind_service", "--ambient-caps=+net_bind_service"));
        }
        return words.toArray(String[]::new);
    }

    private GatehouseProcess node(String home, String... options) {
        return new GatehouseProcess(folder.resolve(home), environment, options).startedBy(script());
    }

    private Programs.Result run(String input, String arguments) {
        ProcessBuilder builder = new ProcessBuilder(Site.join(arguments.split(" "), script()));
        builder.environment().putAll(environment);
        return Programs.run(builder, input);
    }

    private String gatehouse(String arguments) {
        Programs.Result result = run("", arguments);
        assertThat(result.exitCode()).as(result.output()).isZero();
        return result.output();
    }
}
