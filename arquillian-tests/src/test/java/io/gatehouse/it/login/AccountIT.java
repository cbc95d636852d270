package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Passkeys, the account page, and an administrator's link. */
class AccountIT extends LoginTest {
    private static final String ACCOUNT = "/_gatehouse/account/";
    private static final String PASSWORD = "isiwebpasswd=correct+horse";
    private static final String FLOWS = """
            <Flow><FirstOf><Step type='password'/><Step type='passkey'/></FirstOf></Flow>
            <Flow method='stepup' level='auth.strong'><FirstOf><Step type='totp'/><Step type='passkey'/></FirstOf></Flow>""";

    private final SoftPasskey passkey = new SoftPasskey();

    private void serveRealm(String attributes, String flows, String... renderer) {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices(renderer)
                        .loginFilter("Login", "/*")
                        .filter("Staff", "SecurityRoleFilter", "/staff/*", "RolesRequired=staff")
                        .filter(
                                "Strong",
                                "SecurityRoleFilter",
                                "/strong/*",
                                "RolesRequired=auth.strong",
                                "AuthenticationServlet=Users",
                                "LoginRendererServlet=Pages")
                        .connector("Payroll", "/staff/*", backend)
                        .connector("Bank", "/strong/*", backend)
                        .app(backend),
                "<auth><Realm name='default' " + attributes + ">" + flows + "</Realm></auth>");
    }

    private Message send(Client who, Message page, String form) {
        return who.follow(who.submit(page, form));
    }

    private Message show(Client who, Message page, int flags) throws Exception {
        return send(who, page, passkey.answer(page, who.origin(), flags));
    }

    private Message begin(String change) {
        return client.visit(client.visit(ACCOUNT).find("id=\"" + change + "[^\"]*\" class=\"[^\"]*\" href=\"([^\"]+)"));
    }

    private void enrolPasskey() throws Exception {
        Message asked = client.visit(
                "/strong/" + client.loggedInAs(user).visit("/strong/").find("id=\"addPasskey\" href=\"([^\"]+)"));
        assertThat(show(client, send(client, asked, PASSWORD), SoftPasskey.VERIFIED)
                        .body())
                .contains("Passkey for localhost");
    }

    @Test
    void aPasskeyLogsInOnceForEachChallengeAndOnlyAtItsOwnOrigin() throws Exception {
        serveRealm("", FLOWS);
        enrolPasskey();
        Client other = gateway.client();
        Message page = other.visit("/");
        assertThat(page.body()).contains("username webauthn", "isiwebpasswd");
        for (String refused : List.of(
                passkey.answer(page, other.origin(), SoftPasskey.PRESENT),
                passkey.answer(page, "https://other.test", SoftPasskey.VERIFIED),
                new SoftPasskey().answer(page, other.origin(), SoftPasskey.VERIFIED),
                "isiwebpasskey=null")) {
            assertThat(send(other, page, refused).body()).contains("The passkey was not accepted", "isiwebpasswd");
        }
        assertThat(send(other, page, Client.credentials(user, "typo")).body()).contains("data-passkey");
        String answer = "isiwebuserid=&isiwebpasswd=&" + passkey.answer(page, other.origin(), SoftPasskey.BACKED_UP);
        assertThat(received(send(other, page, answer)).tokenField("userid")).isEqualTo(user);
        assertThat(send(gateway.client(), page, answer).body()).contains("not accepted");
        assertThat(gateway.database.sql("SELECT backed_up AND counter = 0 FROM passkey WHERE user_id = ?", user))
                .containsExactly("t");
        assertThat(log()).contains("is now backed up");

        assertThat(gateway.client()
                        .post(
                                "/?login",
                                passkey.answer(
                                        gateway.client().get("/?login"), "https://localhost", SoftPasskey.VERIFIED),
                                "Host: localhost:443")
                        .status())
                .isEqualTo(302);
        gateway.database.sql("UPDATE user_account SET disabled = TRUE WHERE user_id = ?", user);
        Client later = gateway.client();
        assertThat(show(later, later.visit("/"), SoftPasskey.VERIFIED).body()).contains("not accepted");
    }

    @Test
    void aPasswordAloneNeitherReplacesNorSkipsASecondFactor() throws Exception {
        serveRealm("", FLOWS);
        enrolPasskey();
        client = gateway.client().loggedInAs(user);
        assertThat(client.visit("/strong/").body()).contains("Use a passkey").doesNotContain("qrcode", "addPasskey");
        for (String change : List.of("ADD_TOTP", "ADD_PASSKEY", "REMOVE_PASSKEY")) {
            Message asked = begin(change);
            assertThat((asked.body().contains("isiwebpasswd") ? send(client, asked, PASSWORD) : asked).body())
                    .contains("Use a passkey")
                    .doesNotContain("ticket=");
        }

        serveRealm(
                "",
                "<Flow><Step type='password'/><FirstOf><Step type='totp' unenrolled='skip'/><Step type='passkey'/></FirstOf></Flow>");
        client = gateway.client();
        received(show(client, client.logIn("/", user), SoftPasskey.PRESENT));

        serveRealm("", "<Flow><Step type='password'/><Step type='totp'/></Flow>");
        client = gateway.client();
        assertThat(show(client, client.logIn("/", user), SoftPasskey.PRESENT).body())
                .contains("qrcode");
    }

    @Test
    void whereTheRealmDeniesEnrolmentTheAccountPageDoesToo() {
        serveRealm(
                "",
                FLOWS.replace("'totp'", "'totp' unenrolled='deny'")
                        .replace("deny'/><Step type='passkey'", "deny'/><Step type='passkey' unenrolled='deny'"));
        assertThat(client.loggedInAs(user).visit(ACCOUNT).body()).doesNotContain("ADD_");
        for (String change : List.of("ADD_TOTP", "ADD_PASSKEY")) {
            assertThat(send(client, client.visit("/?isiwebaccount=" + change), PASSWORD)
                            .body())
                    .contains("Your applications");
        }
    }

    @Test
    void withoutPasswordsALinkMakesTheFirstPasskeyAndTheLastOneStays() throws Exception {
        serveRealm("", "<Flow><Step type='passkey'/></Flow>");
        Message page = client.get(gateway.command("", "user", "link", user, "--url", client.origin())
                .output()
                .strip());
        assertThat(show(client, send(client, page, "isiwebpasskey=x"), SoftPasskey.VERIFIED)
                        .body())
                .contains("You can log in now");
        assertThat(show(client, client.visit(ACCOUNT), SoftPasskey.VERIFIED).body())
                .contains("ADD_PASSKEY")
                .doesNotContain("REMOVE_PASSKEY");
    }

    @Test
    void eachChangeNeedsItsOwnFreshProofWhichNoScriptCanUse() throws Exception {
        serveRealm("", FLOWS);
        client.loggedInAs(user);
        assertThat(client.get(ACCOUNT, "Sec-Fetch-Dest: empty").status()).isEqualTo(403);
        assertThat(client.get(ACCOUNT + "?ticket=guessed").status()).isEqualTo(403);

        Message proved = client.submit(begin("ADD_TOTP"), PASSWORD);
        assertThat(gateway.client().loggedInAs(user).get(proved.location()).status())
                .isEqualTo(403);
        Message enrolment = client.follow(proved);
        assertThat(enrolment.header("Cross-Origin-Opener-Policy")).isEqualTo("noopener-allow-popups");
        assertThat(client.get(proved.location()).status()).isEqualTo(403);
        assertThat(begin("ADD_PASSKEY").body()).contains("isiwebpasswd");
        Message codes = send(client, enrolment, "isiwebotp=" + code(enrolment.find("<pre>(\\w+)"), 0));
        assertThat(send(client, codes, "isiwebsaved=true").body()).contains("8 left");

        Message asked =
                send(client, send(client, begin("NEW_CODES"), PASSWORD), "isiwebotp=" + codes.find("<pre>([\\w-]+)"));
        String fresh = send(client, asked, "confirmed=true").find("<pre>([\\w-]+)");
        Message second = send(
                client,
                send(client, begin("REMOVE_TOTP"), PASSWORD),
                "isiwebotp=" + codes.find("<pre>[\\w-]+\n([\\w-]+)"));
        assertThat(second.body()).contains("The code is wrong");
        assertThat(send(client, send(client, second, "isiwebotp=" + fresh), "confirmed=true")
                        .body())
                .contains("Not set up");
        assertThat(gateway.database.sql("SELECT action FROM audit_event WHERE subject = ? ORDER BY id", user))
                .containsExactly(
                        "Set up an authenticator", "Replaced their recovery codes", "Removed their authenticator");
    }

    @Test
    void thePageListsApplicationsAndEndsSessionsAndA403LeadsThere() {
        serveRealm("", FLOWS);
        Client phone = gateway.client().from("127.0.0.7");
        phone.post("/?login", credentials, "User-Agent: Mozilla/5.0 (Android 14) Firefox/130.0");
        Message page = send(client, client.visit(ACCOUNT), credentials);
        assertThat(page.body())
                .contains(">App<", ">Bank<", "Firefox, Android &#183; 127.0.0.7 &#183; localhost", "This session")
                .doesNotContain("Payroll");
        String ending = "end=" + page.find("Firefox.*?name=\"end\" value=\"([^\"]+)");
        gateway.client().loggedInAs(gateway.newUser()).post(ACCOUNT, ending);
        received(phone.get("/"));
        client.post(ACCOUNT, ending);
        assertThat(phone.get("/").status()).isEqualTo(302);

        Message refused = client.get("/staff/", "Accept-Language: de");
        assertThat(refused.status() + refused.body())
                .startsWith("403")
                .contains("Sie sind als " + user, ACCOUNT, "/staff/?logout");
        assertThat(log()).contains(user + " lacks the role staff");
    }

    @Test
    void aLinkSetsAPasswordOnceAndUntilItExpires() {
        serveRealm("", FLOWS);
        for (int i = 0; i < 5; i++) {
            client.post("/?login", Client.credentials(user, "wrong"));
        }
        String link = gateway.command("", "user", "link", user, "--url", client.origin())
                .output()
                .strip();
        gateway.database.sql("UPDATE password_link SET expires_at = expires_at - INTERVAL '25 hours'");
        assertThat(client.get(link).status()).isEqualTo(410);
        gateway.database.sql("UPDATE password_link SET expires_at = now() + INTERVAL '1 hour'");

        Message page = client.get(link);
        assertThat(client.submit(page, "isiwebnewpw1=short&isiwebnewpw2=short").body())
                .contains("needs 12");
        assertThat(client.submit(page, "isiwebnewpw1=a+new+passphrase&isiwebnewpw2=a+new+passphrase")
                        .body())
                .contains("You can log in now");
        assertThat(client.get(link).status()).isEqualTo(410);
        received(send(client, client.visit("/"), Client.credentials(user, "a new passphrase")));
    }

    @Tag("long")
    @Test
    void inChromiumOnAPhoneAndAcrossHosts() throws Exception {
        gateway.write(
                "WEB-INF/logo.svg",
                "<svg xmlns='http://www.w3.org/2000/svg' width='90' height='30'><circle cx='15' cy='15' r='15' fill='#fc0'/></svg>");
        serveRealm(
                "loginHost='login.test' hosts='shop.test'",
                FLOWS,
                "Brand.Name=Example & Co",
                "Brand.Logo=WEB-INF/logo.svg",
                "Brand.Color=#ffcc00");
        backend.answering(call -> call.reply(
                200,
                call.request().tokenField("userid") + " at " + call.request().tokenField("authLevel"),
                "Content-Type: text/html"));
        String shop = "https://shop.test:" + gateway.httpsPort;
        List<String> faults = new ArrayList<>();
        try (Chromium browser = new Chromium()) {
            browser.resize(390);
            browser.driver.get(shop + ACCOUNT);
            browser.awaitText("Example & Co");
            faults.addAll(browser.accessibilityFaults());
            browser.logIn(user, Gateway.PASSWORD);
            browser.element("#ADD_PASSKEY").sendKeys(Keys.ENTER);
            browser.element("#isiwebpasswd").sendKeys(Gateway.PASSWORD, Keys.ENTER);
            browser.element("#isiwebpasskeyname");
            faults.addAll(browser.accessibilityFaults());
            browser.addAuthenticator();
            browser.element("#isiwebpasskeyname").sendKeys("My <phone>", Keys.ENTER);
            browser.awaitText("My <phone>");
            faults.addAll(browser.accessibilityFaults());
            browser.screenshot("account");

            browser.driver.get(shop + "/strong/");
            browser.click("#passkey");
            browser.awaitText(user + " at auth.strong");
            browser.driver.get(shop + "/staff/");
            faults.addAll(browser.accessibilityFaults());
            browser.screenshot("forbidden");
            assertThat(browser.driver.executeScript("return getComputedStyle(account).backgroundColor"))
                    .isEqualTo("rgb(255, 204, 0)");

            // The virtual device picks the suggestion by itself.
            browser.driver.get(shop + "/?logout");
            browser.click("#next");
            browser.awaitText(user + " at auth.weak");

            browser.driver.get(shop + ACCOUNT);
            browser.awaitText("Last used");
            browser.click("a[id^=REMOVE_PASSKEY]");
            browser.click("#passkey");
            browser.click("[name=confirmed]");
            browser.element("#sessions");
            assertThat(browser.driver.getPageSource()).doesNotContain("phone");
        }
        assertThat(faults).isEmpty();
    }
}
