package io.gatehouse.it.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.identity.TestDirectory;
import io.gatehouse.it.identity.TestProvider;
import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestIdp;
import io.gatehouse.testing.TestPebble;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** What an administrator does without XML, in Chromium. */
@Order(ConsoleTest.LAST)
class ConsoleTasksIT extends ConsoleTest {
    private static final String MAPPING = "mapping.xhtml?name=App";

    @TempDir
    Path folder;

    private Chromium browser;
    private int before;

    @BeforeEach
    void enter() {
        before = activeRevision();
        browser = new Chromium();
        serve(new Site().session().login().app(backend));
        open("");
        browser.logIn(admin, Gateway.PASSWORD);
        browser.element("#leave");
    }

    /** The other tests expect a lone web.xml. */
    @AfterEach
    void leave() {
        if (browser != null) {
            browser.close();
            console.press("history.xhtml?back=" + before, "back:go");
        }
    }

    private void open(String page) {
        browser.driver.get(gateway.adminClient().origin() + ConsoleClient.BASE + page);
    }

    private void press(String id, String result) {
        browser.click("[id$='" + id + "']");
        browser.awaitText(result);
    }

    private void type(String id, String text) {
        browser.element("[id$='" + id + "']").sendKeys(text);
    }

    private void fill(Map<String, String> parameters) {
        parameters.forEach((name, value) ->
                browser.element("[data-parameter=" + name + "] input").sendKeys(value));
    }

    private void activate() {
        browser.click(".draft-bar a");
        press("draft:activate", " is active.");
    }

    @Test
    void aRoleAndASecondFactorForAPathAndPasskeysForTheRealm() throws IOException {
        open(MAPPING);
        type(":0:path", "/pay/");
        type(":0:roles", "finance");
        browser.click("[id$=':0:strong']");
        press("access:save", "App-second-factor");
        browser.screenshot("console-access");
        open("realms.xhtml");
        assertThat(browser.element("[id$=':totp']").isSelected()).isTrue();
        browser.click("[id$=':passkey']");
        browser.click("[id$=':passkeyAlone']");
        press("realm:save", "Saved to your draft");
        browser.screenshot("console-realms");
        activate();

        assertThat(client.visit("/").body()).contains("isiwebpasswd", "Log in with a passkey");
        Message refused = client.loggedInAs(gateway.newUser()).get("/Pay/a");
        assertThat(refused.status()).isEqualTo(403);
        received(client.get("/other"));
        assertThat(gateway.client()
                        .loggedInAs(gateway.newUser("finance"))
                        .visit("/pay/a")
                        .body())
                .contains("qrcode", "Add a passkey");
        soon(() -> assertThat(console.open("request.xhtml?id=" + refused.header("X-Request-Id"))
                        .body())
                .contains("lacks the role finance"));
        open("component.xhtml?type=SecurityRoleFilter");
        assertThat(browser.element("#form > [data-parameter=RolesRequired]").isDisplayed())
                .isTrue();
    }

    @Test
    void providersAndADirectoryAreTriedBeforeTheyGoLive() throws Exception {
        try (TestProvider provider = new TestProvider();
                TestDirectory directory = new TestDirectory(folder, "localhost")) {
            open("realms.xhtml");
            browser.driver.findElement(By.linkText("Add an OpenID provider")).click();
            fill(Map.of(
                    "name",
                    "corp",
                    "issuer",
                    provider.origin,
                    "clientId",
                    TestProvider.CLIENT,
                    "clientSecret",
                    TestProvider.SECRET,
                    "allow",
                    "*"));
            press("form:save", "You can try it now");
            press("trial:go", "Log in at the provider");
            assertThat(gateway.client()
                            .get(provider.visit(browser.element("#visit").getDomAttribute("href")))
                            .body())
                    .contains("The provider has answered");
            press("trial:look", "the user is carol, with the groups staff");
            browser.screenshot("console-provider-trial");

            TestIdp idp = new TestIdp(TestIdentity.authority("idp", "RSA"), client.origin() + "/_gatehouse/saml/acs");
            open("source.xhtml?realm=default&type=SamlProvider");
            fill(Map.of("name", "partner", "entityId", TestIdp.AUDIENCE, "allow", "*"));
            browser.driver.executeScript(
                    "arguments[0].value = arguments[1]",
                    browser.element("[id='form:metadata']"),
                    TestIdp.metadata(idp.key()));
            press("form:save", "You can try it now");
            press("trial:go", "Log in at the provider");
            String request = browser.element("#visit").getDomAttribute("href");
            String id = new Message("", List.of(), TestIdp.messageIn(request)).find(" ID=\"([^\"]+)");
            client.post(
                    idp.recipient(),
                    "RelayState=" + request.replaceFirst(".*RelayState=", "") + "&SAMLResponse="
                            + encoded(TestIdp.base64(idp.response(id, idp.signed(idp.assertion(id)))
                                    .getBytes(UTF_8))));
            press("trial:look", "the user is carol, with the groups sales, staff");

            String person = directory.addPerson();
            open("source.xhtml?realm=default&type=LdapDirectory");
            fill(Map.of(
                    "url",
                    "ldap://127.0.0.1:" + directory.port,
                    "baseDn",
                    TestDirectory.BASE,
                    "bindDn",
                    TestDirectory.ADMIN,
                    "bindPassword",
                    Gateway.PASSWORD));
            press("form:save", "You can try it now");
            type("trial:user", person);
            press("trial:go", "the user is " + person);
            activate();
            assertThat(client.visit("/").body()).contains("Log in with corp", "Log in with partner");
            received(client.loggedInAs(person).get("/"));
        }
    }

    @Test
    void aHostWithAnAliasSharesTheLoginAndGetsACertificate() throws Exception {
        open("mappings.xhtml");
        type("host:name", "shop.test");
        type("host:aliases", "www.shop.test");
        type("host:realm", "default");
        press("host:add", "give it an application");
        type("protect:url", "http://" + backend.address());
        type("protect:name", "Shop");
        press("protect:go", "needs a review");
        press("draft:activate", " is active.");
        String alias = "Host: www.shop.test:" + gateway.httpsPort;
        Client atShop = gateway.client();
        String ticket =
                client.loggedInAs(admin).get(atShop.get("/a", alias).location()).location();
        received(atShop.get(
                atShop.get(ticket.replaceFirst("https://[^/]+", ""), alias).location(), alias));

        assumeOwnListeners();
        TestIdentity issued = gateway.authority.issue("shop.test");
        open("certificates.xhtml");
        browser.awaitText("Does not fit");
        type(
                "upload:certificate",
                Files.writeString(folder.resolve("shop.pem"), issued.certificatePem())
                        .toString());
        type(
                "upload:key",
                Files.writeString(folder.resolve("shop.key"), issued.keyPem()).toString());
        press("upload:go", "All nodes serve the certificate for shop.test");
        soon(() -> assertThat(servedFor("shop.test")).isEqualTo(issued.certificate()));
        open("certificates.xhtml");
        browser.awaitText("Fits");
        browser.screenshot("console-certificates");

        try (TestPebble pebble =
                new TestPebble(gateway.work.resolve("pebble"), gateway.httpPort, gateway.acmePort, gateway.authority)) {
            type("order:name", "www.shop.test");
            press("order:go", "agreeing to the terms");
            browser.click("[id='order:agreed']");
            press("order:go", "is being ordered");
            await().atMost(Duration.ofSeconds(40))
                    .until(() -> console.open("certificates.xhtml").body().contains("CN=Pebble"));
            assertThat(pebble.orders()).isOne();
        } finally {
            gateway.database.sql("DELETE FROM listener_certificate");
        }
        soon(() -> assertThat(servedFor("shop.test")).isNotEqualTo(issued.certificate()));
    }

    private Object servedFor(String host) throws IOException {
        try (SSLSocket socket = (SSLSocket) gateway.authority
                .trustingContext(null)
                .getSocketFactory()
                .createSocket("127.0.0.1", gateway.httpsPort)) {
            SSLParameters parameters = socket.getSSLParameters();
            parameters.setServerNames(List.of(new SNIHostName(host)));
            socket.setSSLParameters(parameters);
            return socket.getSession().getPeerCertificates()[0];
        }
    }

    @Test
    void eachProtectionFirstReportsAndThenEnforcesWithItsProposedRules() {
        Programs.requireRuleSet();
        open(MAPPING);
        for (String guard : List.of("CSRF", "LINKS", "RULES")) {
            browser.click("[data-guard=" + guard + "] .report");
            browser.element("[data-guard=" + guard + "] .primary");
        }
        activate();
        String form = "text=%3Cscript%3Ealert(1)%3C/script%3E";
        received(client.loggedInAs(admin).post("/edit", form, "User-Agent: Mozilla/5.0"));
        soon(() -> assertThat(console.open(MAPPING).body()).contains("<code>^/edit$", "<code>/edit", "941100 /edit"));

        open(MAPPING);
        for (String guard : List.of("CSRF", "LINKS", "RULES")) {
            browser.click("[data-guard=" + guard + "] .primary");
            browser.element("[data-guard=" + guard + "] .good");
        }
        activate();
        received(client.post("/edit", form, "User-Agent: Mozilla/5.0"));
        assertThat(List.of(
                        client.get("/never-linked"),
                        client.post("/", "a=1"),
                        client.get("/?" + form),
                        client.post("/edit", "text=a", "Sec-Fetch-Site: cross-site")))
                .allMatch(answer -> answer.status() == 403);
    }

    @Test
    void theWizardWarnsAPasskeyOpensTheConsoleAndEveryPageIsAccessible() throws IOException {
        gateway.newUser("staff");
        open("protect.xhtml");
        type("protect:url", "http://127.0.0.1:" + Programs.freePort() + "/closed/");
        type("protect:name", "Closed");
        type("protect:roles", "stafff");
        press("protect:go", "but not ready");
        assertThat(browser.element("main").getText())
                .contains("Nothing answers", "Nobody has the role 'stafff'. Did you mean 'staff'?")
                .doesNotContain("It is live");

        String refused = client.loggedInAs(admin).get("/closed/").header("X-Request-Id");
        List<String> faults = new ArrayList<>();
        for (String page : List.of(
                "index",
                "account",
                "audit",
                "cache",
                "certificates",
                "changes",
                "components",
                "component?name=Login",
                "explain?url=/",
                "files",
                "groups",
                "history?show=1",
                "keybox",
                "keys",
                "mapping?name=App",
                "mappings",
                "protect",
                "realms",
                "refused",
                "request?id=" + refused,
                "sessions",
                "source?realm=default&type=SamlProvider",
                "tokens",
                "user?name=" + admin,
                "users",
                "login")) {
            open(page.replaceFirst("^\\w+", "$0.xhtml"));
            for (int width : List.of(1200, 390)) {
                browser.resize(width);
                browser.accessibilityFaults().forEach(fault -> faults.add(width + " " + fault));
            }
        }
        open("users.xhtml");
        browser.screenshot("console-phone");
        assertThat(browser.element("#leave").isDisplayed()).isFalse();
        browser.element("#menu").sendKeys(Keys.ENTER);
        browser.click(".who a");

        browser.addAuthenticator();
        type("proof:password", Gateway.PASSWORD);
        press("proof:go", "Name of the new passkey");
        press("passkeys:add", "The passkey is added");
        assertThat(new ConsoleClient(gateway.adminClient())
                        .enter(Client.credentials(admin, Gateway.PASSWORD))
                        .location())
                .contains("login.xhtml");
        browser.driver.manage().deleteAllCookies();
        // The virtual device picks the suggestion by itself.
        open("account.xhtml");
        browser.awaitText("last used");
        assertThat(faults).isEmpty();
    }
}
