package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestMariaDb;
import java.nio.file.Path;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Passwords: what is stored, how guessing is stopped, and how they are changed. */
@Tag("long")
class RealmIT extends LoginTest {

    private String storedHash() {
        return gateway.database
                .sql("SELECT password FROM user_account WHERE user_id = ?", user)
                .get(0);
    }

    @BeforeEach
    void useAnOldDigest() {
        gateway.storeOldDigest(user);
    }

    @Test
    void anOldDigestBecomesArgon2idAtLogin() {
        serve();
        client.loggedInAs(user);
        assertThat(storedHash()).startsWith("$argon2id$v=19$m=19456,t=2,p=1$");
        received(gateway.client().loggedInAs(user).get("/"));
    }

    @Test
    void anUnknownUserAndAWrongPasswordLookTheSameAndInputStaysText() {
        serve();
        UnaryOperator<String> pageFor = name -> {
            Message page = client.post("/?login", Client.credentials(name, "wrong"));
            return page.status() + page.body().replace(name, "NAME").replaceAll("nonce=\"[^\"]*", "");
        };
        assertThat(pageFor.apply(user))
                .isEqualTo(pageFor.apply("nobody-at-all"))
                .contains("password is wrong");
        assertThat(client.post("/?login", Client.credentials("\"><script>' OR 1=1\0--", "x"))
                        .body())
                .contains("&quot;&gt;&lt;script&gt;")
                .doesNotContain("<script>");
        assertThat(log()).doesNotContain("wrong", "nobody-at-all");
    }

    @Test
    void failuresLockTheAccountFromEveryAddressUntilItIsUnlocked() {
        serveWith("<auth><Realm name='default' accountFailures='2'/></auth>");
        for (String name : List.of(user, "nobody")) {
            assertThat(IntStream.range(20, 23)
                            .map(i -> gateway.client()
                                    .from("127.0.0." + i)
                                    .post("/?login", Client.credentials(name, "wrong"))
                                    .status()))
                    .containsExactly(200, 200, 429);
        }
        assertThat(client.post("/?login", credentials))
                .matches(locked -> locked.status() == 429 && locked.header("Retry-After") != null);
        assertThat(gateway.command("", "user", "unlock", user).exitCode()).isZero();
        client.loggedInAs(user);
    }

    @Test
    void failuresLockAnAddressForAWhile() {
        serveWith("<auth><Realm name='default' addressFailures='2' lockTime='2'/></auth>");
        Parallel.run(2, i -> client.post("/?login", Client.credentials("guess" + i, "wrong")));
        assertThat(client.post("/?login", credentials).status()).isEqualTo(429);
        gateway.client().from("127.0.0.30").loggedInAs(user);
        await().until(() -> client.post("/?login", credentials).status() == 302);
    }

    @Test
    void anExistingUserDatabaseIsUsedAsItIs() {
        gateway.database.sql("CREATE DATABASE legacy");
        gateway.database.sqlIn("legacy", """
                CREATE TABLE people (mail TEXT, secret CHAR(30), gone INT);
                CREATE TABLE teams (member TEXT, team TEXT);
                INSERT INTO people SELECT name, encode(decode(md5('correct horse'), 'hex'), 'base64'), (name = 'left')::int FROM unnest(ARRAY['zoë@example.org', 'left']) name;
                INSERT INTO teams VALUES ('zoë@example.org', 'admins'), ('zoë@example.org', 'a,b')""");
        serveWith(
                realm(
                        "<UserDatabase connectString='" + gateway.database.url("legacy")
                                + "' userTable='people' userNameColumn='mail' passwordColumn='secret'"
                                + " disabledColumn='gone' groupTable='teams' groupTableUserNameColumn='member' groupNameColumn='team' digestAlgorithm='MD5' encoding='Base64'/>"));
        Message request = received(client.loggedInAs("zoë@example.org").get("/"));
        assertThat(request.tokenField("userid") + " " + request.tokenField("roles"))
                .isEqualTo("zo&#235;@example.org admins");
        assertThat(Stream.of("left", user)
                        .map(name -> gateway.client().logIn("/", name).status()))
                .containsOnly(200);
        assertThat(gateway.database.sqlIn("legacy", "SELECT secret FROM people"))
                .noneMatch(hash -> hash.contains("argon"));
        assertThat(client.get("/?changepassword").status()).isEqualTo(403);
    }

    @Test
    void usersChangeTheirOwnPassword() {
        serve();
        Message page = client.follow(client.logIn("/page?changepassword", user));
        BiFunction<String, String, String> change = (old, pair) -> client.submit(
                        page,
                        "isiwebpasswd=" + old + "&isiwebnewpw1=" + pair.split("/")[0] + "&isiwebnewpw2="
                                + pair.split("/")[1])
                .body();
        assertThat(change.apply("wrong", "long-enough-now/long-enough-now")).contains("password is wrong");
        assertThat(change.apply("correct+horse", "long-enough-now/different")).contains("differ");
        assertThat(change.apply("correct+horse", "eleven-long/eleven-long")).contains("needs 12");
        assertThat(change.apply("correct+horse", "long-enough-now/long-enough-now"))
                .contains("has been changed", "href=\"/page\"");
        assertThat(gateway.client().post("/?login", credentials).status()).isEqualTo(200);
        assertThat(gateway.client()
                        .post("/?login", Client.credentials(user, "long-enough-now"))
                        .status())
                .isEqualTo(302);
        assertThat(backend.requests()).isEmpty();
    }

    private Message logInWithStored(String hash) {
        gateway.database.sql("UPDATE user_account SET password = ? WHERE user_id = ?", hash, user);
        return gateway.client().post("/?login", credentials);
    }

    @Test
    void aHashThatCannotBeCheckedIsReportedWithoutBeingShown() {
        serve();
        String saltAndHash = "$c2l4dGVlbiBieXRlIHNsdA$" + "B".repeat(43);
        assertThat(logInWithStored("$unheard-of$1" + saltAndHash).body()).contains("password is wrong");
        assertThat(logInWithStored("$argon2id$v=19$m=9999999,t=1,p=1" + saltAndHash))
                .matches(page -> page.status() == 503 && page.body().contains("cannot be checked"));
        await().untilAsserted(() -> assertThat(log())
                .contains("'" + user + "' in user_account has an unknown format", "-Xmx")
                .doesNotContain("unheard-of", "BBBB"));
    }

    @Test
    void allNamesThatMariaDbTakesForAUserShareTheLockWithoutShowingWhoExists(@TempDir Path folder) throws Exception {
        try (TestMariaDb database = TestMariaDb.start(folder)) {
            Programs.Result made = Programs.run(
                    "mariadb",
                    "--no-defaults",
                    "--host=127.0.0.1",
                    "--port=" + database.server().port(),
                    "--user=" + TestMariaDb.USER,
                    "--password=" + TestMariaDb.PASSWORD,
                    "sessions",
                    "--execute",
                    """
                    CREATE TABLE user_account (user_id VARCHAR(99) COLLATE utf8mb4_uca1400_ai_ci, password TEXT);
                    CREATE TABLE user_group (user_id TEXT, group_id TEXT);
                    INSERT INTO user_account VALUES ('zoe', md5('correct horse'))""");
            assertThat(made.exitCode()).as(made.output()).isZero();
            String login = "//" + TestMariaDb.USER + ":" + TestMariaDb.PASSWORD.replace(" ", "%20") + "@";
            serveWith("<auth><Realm name='default' accountFailures='2'><UserDatabase connectString='mariadb:"
                    + database.connectString().replace("//", login) + "'/></Realm></auth>");
            BiFunction<String, String, Integer> status = (name, password) -> gateway.client()
                    .post("/?login", Client.credentials(name, password))
                    .status();
            String padding = "\u0640";
            assertThat(status.apply("zoe" + padding, Gateway.PASSWORD)).isEqualTo(302);
            for (String name : List.of("zoe", "nobody")) {
                assertThat(List.of(
                                status.apply(name + padding, "wrong"),
                                status.apply(name + padding, "wrong"),
                                status.apply(name + padding, Gateway.PASSWORD),
                                status.apply(name + padding + padding, Gateway.PASSWORD),
                                status.apply(name, Gateway.PASSWORD)))
                        .containsExactly(200, 200, 429, 200, 200);
            }
            assertThat(gateway.command("", "user", "unlock", "zoe", "--realm", "default")
                            .exitCode())
                    .isZero();
            assertThat(status.apply("zoe", Gateway.PASSWORD)).isEqualTo(302);
        }
    }
}
