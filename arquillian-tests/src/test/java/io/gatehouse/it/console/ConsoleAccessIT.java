package io.gatehouse.it.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Who gets into the console, and what they may do there. */
@Order(ConsoleTest.LAST)
@Tag("both-servers")
class ConsoleAccessIT extends ConsoleTest {
    private static final String NEW_PASSWORD = "a long new password";

    @Test
    void onlyAdminsAndAuditorsGetInAndOnlyOnTheAdminPort() {
        ConsoleClient stranger = new ConsoleClient(gateway.adminClient());
        assertThat(stranger.client.get(ConsoleClient.BASE + "audit.csv").location())
                .endsWith("login.xhtml");
        assertThat(stranger.enter(Client.credentials(gateway.newUser("users"), Gateway.PASSWORD))
                        .location())
                .endsWith("error.noRole");
        assertThat(stranger.enter(Client.credentials("my secret typed here", "x"))
                        .location())
                .endsWith("error.credentials");
        assertThat(stranger.client.cookies()).isEmpty();
        assertThat(stranger.client.get(ConsoleClient.BASE, "Faces-Request: partial/ajax"))
                .matches(refused -> refused.status() == 401 && refused.header("WWW-Authenticate") != null);
        assertThat(gateway.database.sql(
                        "SELECT actor FROM audit_event WHERE kind = 'FAILED_LOGIN' ORDER BY id DESC LIMIT 1"))
                .containsExactly("");

        Message entered =
                stranger.enter(Client.credentials(admin, Gateway.PASSWORD) + "&next=//example.org/index.xhtml");
        assertThat(entered.location()).endsWith(ConsoleClient.BASE);
        assertThat(entered.headers("Set-Cookie"))
                .last()
                .asString()
                .containsIgnoringCase("Secure")
                .contains("HttpOnly", "SameSite=Strict");
        assertThat(stranger.open("").header("Content-Security-Policy")).contains("frame-ancestors 'none'", "'nonce-");
        assertThat(stranger.client
                        .post(ConsoleClient.BASE + "leave", "", "Sec-Fetch-Site: same-site")
                        .status())
                .isEqualTo(403);

        serve(new Site().app(backend));
        client.withCookiesOf(stranger.client);
        assertThat(Stream.of("", "login.xhtml", "users.xhtml", "jakarta.faces.resource/frame.css.xhtml")
                        .map(page -> client.get(ConsoleClient.BASE + page).status()))
                .containsOnly(404);
        assertThat(received(client.get("/faces/app.xhtml")).header("Cookie")).isNull();

        Message forgotten = console.open("groups.xhtml");
        assertThat(stranger.press(forgotten, "add:go", "name=late").body()).contains("too old, so nothing was changed");

        gateway.database.sql("UPDATE user_account SET disabled = true WHERE user_id = ?", admin);
        assertThat(stranger.client.get(ConsoleClient.BASE + "users.xhtml").location())
                .endsWith("login.xhtml?next=users.xhtml");
    }

    @Test
    void anAuditorSeesEveryPageAndAForgedWriteIsRefused() throws GeneralSecurityException {
        serve(new Site().with("CacheFilter", "CacheType=memory").app(backend));
        int revision = activeRevision();
        String name = gateway.newUser("auditor");
        ConsoleClient auditor = consoleOf(name);
        assertThat(Stream.of(
                        "index",
                        "mappings",
                        "components",
                        "changes",
                        "history",
                        "explain",
                        "request",
                        "refused",
                        "sessions",
                        "groups",
                        "keys",
                        "keybox",
                        "audit",
                        "account"))
                .allSatisfy(
                        page -> assertThat(auditor.open(page + ".xhtml").body()).contains("Auditor, read-only"));

        assertThat(List.of(
                        auditor.draft("<web-app/>"),
                        auditor.press("history.xhtml?back=1", "back:go"),
                        auditor.press(
                                "users.xhtml", "add:go", "name=forged", "password=" + NEW_PASSWORD, "groups=admin"),
                        auditor.press("user.xhtml?name=" + name, "groups:save", "names=admin"),
                        auditor.press("user.xhtml?name=" + admin, "state:remove"),
                        auditor.press("keys.xhtml", auditor.open("keys.xhtml").find("<button id=\"(shared:[^\"]+)\"")),
                        auditor.press("keybox.xhtml", "request:go", "slot=forged", "label=forged", "name=forged"),
                        auditor.upload("keybox.xhtml", "import:go", gateway.authority.certificatePem(), "slot=forged"),
                        auditor.press("cache.xhtml", "purge:go", "target=*")))
                .allSatisfy(
                        answer -> assertThat(answer.status()).as("%s", answer).isEqualTo(403));
        assertThat(activeRevision()).isEqualTo(revision);
        assertThat(gateway.database.sql("SELECT user_id FROM user_group WHERE group_id = 'admin'"))
                .contains(admin)
                .doesNotContain(name, "forged");
        assertThat(gateway.database.sql("SELECT kind FROM audit_event WHERE actor = ? AND kind <> 'LOGIN'", name))
                .hasSize(9)
                .containsOnly("REFUSAL");
    }

    @Test
    void anAuthenticatorGuardsTheLoginUntilItIsReset() {
        Message begun =
                console.press(console.press("account.xhtml", "proof:go", "password=" + Gateway.PASSWORD), "totp:begin");
        String secret = begun.find("id=\"secret\">(\\w+)");
        String recoveryCode = console.press(begun, "totp:finish", "code=" + code(secret, "now"))
                .find("id=\"recovery\">([\\w-]+)");

        for (String good : List.of(code(secret, "30 seconds"), recoveryCode)) {
            ConsoleClient again = new ConsoleClient(gateway.adminClient());
            assertThat(again.client
                            .follow(again.enter(Client.credentials(admin, Gateway.PASSWORD)))
                            .body())
                    .contains("isiwebotp");
            assertThat(again.client.get(ConsoleClient.BASE + "users.xhtml").status())
                    .isEqualTo(302);
            assertThat(again.enter("isiwebotp=12345").location()).endsWith("error.code");
            assertThat(again.enter("isiwebotp=" + good).location()).endsWith(ConsoleClient.BASE);
        }
        console.press("user.xhtml?name=" + admin, "totp:reset");
        consoleOf(admin);

        console.press(
                "account.xhtml",
                "password:save",
                "current=" + Gateway.PASSWORD,
                "wanted=" + NEW_PASSWORD,
                "repeated=" + NEW_PASSWORD);
        assertThat(console.client.get(ConsoleClient.BASE).status()).isEqualTo(302);
        console.logIn(admin, NEW_PASSWORD);
    }

    @Test
    void aShortPasswordMustBeReplacedBeforeAnythingElse() {
        String name = admin + "-short";
        assertThat(gateway.command("x", "user", "add", name, "--group", "admin", "--password-stdin"))
                .matches(added -> added.exitCode() == 0 && added.output().contains("fewer than 12 characters"));
        ConsoleClient late = new ConsoleClient(gateway.adminClient());
        late.enter(Client.credentials(name, "x"));
        ConsoleClient owner = new ConsoleClient(gateway.adminClient());
        assertThat(owner.client
                        .follow(owner.enter(Client.credentials(name, "x")))
                        .body())
                .contains("Choose a new password", "isiwebnewpw2");
        assertThat(owner.client.get(ConsoleClient.BASE + "users.xhtml").status())
                .isEqualTo(302);

        UnaryOperator<String> twice =
                password -> "isiwebnewpw1=" + encoded(password) + "&isiwebnewpw2=" + encoded(password);
        assertThat(owner.client.follow(owner.enter(twice.apply("eleven long"))).body())
                .contains("A password has 12 to");
        assertThat(owner.enter(twice.apply(NEW_PASSWORD) + "x").location()).endsWith("error.mismatch");
        assertThat(owner.enter(twice.apply(NEW_PASSWORD)).location()).endsWith("note=changed");
        assertThat(late.enter(twice.apply("chosen with the old password")).location())
                .doesNotContain("changed");
        owner.logIn(name, NEW_PASSWORD).open("users.xhtml");
        assertThat(gateway.database.sql("SELECT action FROM audit_event WHERE actor = ? ORDER BY id", name))
                .containsExactly("Changed their own password", "Logged in");
    }

    @Test
    void usersAreMadeDisabledUnlockedAndResetButTheLastAdminStays() {
        serve(new Site().session().login().app(backend));
        String page = "user.xhtml?name=zo%C3%AB";
        assertThat(console.press("users.xhtml", "add:go", "name=zoë", "password=short", "groups=")
                        .body())
                .contains("A password has 12 to");
        console.press("users.xhtml", "add:go", "name= zoë ", "password=" + Gateway.PASSWORD, "groups=a, b");
        assertThat(received(client.loggedInAs("zoë").get("/")).tokenField("roles"))
                .isEqualTo("a,b");

        console.press(page, "groups:save", "names=a");
        soon(() -> assertThat(client.get("/").status()).isEqualTo(302));
        console.press(page, "state:toggle");
        assertThat(client.logIn("/", "zoë").location()).isNull();
        console.press(page, "state:toggle");

        gateway.database.sql("UPDATE login_failure SET failures = 5");
        assertThat(console.open(page).body()).contains("Locked after failed logins");
        console.press(page, "state:unlock");
        console.press(page, "password:save", "text=" + NEW_PASSWORD);
        soon(() -> assertThat(client.submit(client.visit("/"), Client.credentials("zoë", NEW_PASSWORD))
                        .location())
                .isEqualTo("/"));
        console.press(page, "sessions:endAll");
        assertThat(client.get("/").status()).isEqualTo(302);

        gateway.database.sql("DELETE FROM user_group WHERE group_id = 'admin' AND user_id <> ?", admin);
        String own = "user.xhtml?name=" + admin;
        assertThat(List.of(
                        console.press(own, "state:remove"),
                        console.press(own, "state:toggle"),
                        console.press(own, "groups:save", "names=auditor")))
                .allSatisfy(answer -> assertThat(answer.body()).contains("is the last administrator"));
        assertThat(gateway.database.sql(
                        "SELECT action FROM audit_event WHERE actor = ? AND subject = 'zoë' ORDER BY id", admin))
                .containsExactly(
                        "Added a user",
                        "Set the groups of a user",
                        "Disabled a user",
                        "Enabled a user",
                        "Unlocked a user",
                        "Set the password of a user",
                        "Ended all sessions of a user");
    }
}
