package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Chromium;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;

/** Keycloak, oidc-provider and SimpleSAMLphp in Chromium. The login host is on one node, and the application's host on another. */
@Tag("install")
class RealProvidersIT {
    private static final String CALLBACK = "/_gatehouse/oidc/callback";

    @TempDir
    Path folder;

    private String app;
    private String loginHost;
    private String console;

    @Test
    void loginStepUpRefreshAndBothLogouts() throws Exception {
        try (TestPostgres database = new TestPostgres(folder.resolve("database"));
                Backend backend = new Backend(0)
                        .answering(call -> call.reply(
                                200,
                                "<link rel=icon href=data:,>" + call.request().tokenField("userid") + " at "
                                        + call.request().tokenField("authLevel"),
                                "Content-Type: text/html"))) {
            Path config = Files.createDirectory(folder.resolve("config"));
            Map<String, String> shared = Map.of(
                    "GATEHOUSE_MASTER_KEY",
                    "a key that both nodes have, for tests",
                    "GATEHOUSE_DB",
                    database.url("postgres"));
            Map<String, String> secret = new HashMap<>(Map.of("GATEHOUSE_OIDC_CLIENT_SECRET", "only-for-tests"));
            try (GatehouseProcess one =
                            new GatehouseProcess(folder.resolve("one"), shared, "--config", config.toString());
                    GatehouseProcess two =
                            new GatehouseProcess(folder.resolve("two"), shared, "--config", config.toString())) {
                loginHost = "https://login.test:" + one.httpsPort;
                app = "https://shop.test:" + two.httpsPort;
                console = "https://console.test:" + two.adminPort + ConsoleClient.BASE;
                String logout = "http://127.0.0.1:" + one.httpPort + "/_gatehouse/oidc/logout";
                try (Keycloak keycloak = new Keycloak(
                                folder.resolve("keycloak"),
                                Map.of(
                                        "CALLBACK",
                                        loginHost + CALLBACK,
                                        "LOGOUT",
                                        logout,
                                        "CONSOLE",
                                        console,
                                        "CALLBACK_ALONE",
                                        "https://localhost:" + two.httpsPort + CALLBACK));
                        Daemon partner = startPartner(config, logout);
                        Daemon simple = SimpleSamlPhp.start(folder.resolve("simple"), folder.resolve("gate.xml"))) {
                    configure(config, keycloak, partner, simple, backend, one.httpsPort);
                    one.launch();
                    two.launch();
                    one.awaitReady();
                    two.awaitReady();
                    keycloak.awaitReady();
                    assertThat(GatehouseProcess.run(Map.of(), "", "check", "--config", config.toString(), "--connect")
                                    .output())
                            .contains("'corp' works", "'partner' works");
                    try (Chromium browser = new Chromium()) {
                        useKeycloak(browser, keycloak, one, two);
                        useConsole(browser, keycloak);
                        usePartner(browser, partner);
                        useTokens(keycloak, partner, two);
                        useSaml(browser, keycloak, simple, one);
                        one.stop();
                        two.stop();
                        try (GatehouseProcess alone = two.successor(
                                        folder.resolve("alone"),
                                        secret,
                                        "--protect",
                                        "http://" + backend.address(),
                                        "--oidc-issuer",
                                        keycloak.issuer(),
                                        "--oidc-client-id",
                                        "gate",
                                        "--allow",
                                        "group:staff")
                                .start()) {
                            useOneCommand(browser, alone);
                        }
                    }
                }
            }
        }
    }

    private Daemon startPartner(Path config, String logout) throws IOException, GeneralSecurityException {
        Path modules = Programs.requireFolder(
                        "JOSE_HOME", "a folder in which 'npm install jose oidc-provider@8' has run")
                .resolve("node_modules");
        Files.createSymbolicLink(folder.resolve("node_modules"), modules);
        Path script = Files.copy(Path.of("src/test/resources/identity/partner.mjs"), folder.resolve("partner.mjs"));
        TestIdentity client = TestIdentity.authority("gate", "RSA");
        Path key = Files.writeString(config.resolve("client.pem"), client.certificatePem() + client.keyPem());
        int port = Programs.freePort();
        return Daemon.start(
                port,
                Path.of("target/partner.out"),
                "node",
                script.toString(),
                "" + port,
                loginHost + CALLBACK,
                logout,
                key.toString());
    }

    private static void configure(
            Path config, Keycloak keycloak, Daemon partner, Daemon simple, Backend backend, int loginPort)
            throws IOException {
        Files.writeString(
                config.resolve("web.xml"),
                new Site()
                        .session()
                        .login()
                        .filter(
                                "Strong",
                                "SecurityRoleFilter",
                                "/strong",
                                "RolesRequired=auth.strong",
                                "AuthenticationServlet=Users",
                                "LoginRendererServlet=Pages")
                        .app(backend)
                        .toString());
        Files.writeString(config.resolve("auth.xml"), """
                <auth>
                  <Realm name='default' loginHost='login.test:%d' hosts='shop.test'>
                    <OpenIdProvider name='corp' label='Our Company' issuer='%s' clientId='gate' clientSecret='only-for-tests' allow='group:staff' consoleAuditors='staff'>
                      <Level name='auth.strong' acr='gold'/>
                    </OpenIdProvider>
                    <OpenIdProvider name='partner' issuer='http://127.0.0.1:%d' clientId='gate' clientKey='client' allow='*' userSuffix='@partner'/>
                    <SamlProvider name='kc' issuer='%2$s' metadata='%2$s/protocol/saml/descriptor' entityId='urn:gate' key='client' allow='group:staff' userSuffix='@kc'/>
                    <SamlProvider name='simple' issuer='urn:simple' metadata='%4$s' entityId='urn:gate' key='client' signRequests='true' userAttribute='uid' allow='group:sales' userSuffix='@simple'/>
                    <Flow><FirstOf>
                      <Step type='saml' provider='kc'/><Step type='saml' provider='simple'/>
                      <Step type='bearer' provider='partner' audience='api'/><Step type='bearer' provider='corp' audience='api'/>
                      <Step type='oidc' provider='corp'/><Step type='oidc' provider='partner'/>
                    </FirstOf></Flow>
                    <Flow method='stepup' level='auth.strong'><Step type='oidc' provider='corp'/></Flow>
                  </Realm>
                  <KeyStore><KeyObject name='client' certificate='client.pem' privateKey='client.pem'/></KeyStore>
                </auth>""".formatted(
                        loginPort, keycloak.issuer(), partner.port(), SimpleSamlPhp.metadataOf(simple)));
    }

    private static void logInAtKeycloak(Chromium browser, String user) {
        browser.element("#username").sendKeys(user);
        browser.submit("password", Gateway.PASSWORD);
    }

    private void logInThroughCorp(Chromium browser) {
        browser.driver.get(app + "/page#section");
        browser.element("#provider-corp").click();
        logInAtKeycloak(browser, "carol");
        browser.awaitText("carol at auth.weak");
        assertThat(browser.driver.getCurrentUrl()).isEqualTo(app + "/page#section");
    }

    /** Each gives the status of a call with the cookie that the browser has for one host. */
    private List<Callable<Integer>> callsOnBoth(Chromium browser, GatehouseProcess one, GatehouseProcess two)
            throws Exception {
        List<Callable<Integer>> calls = new ArrayList<>();
        for (String origin : List.of(loginHost, app)) {
            browser.driver.get(origin + "/");
            browser.awaitText(" at auth.");
            String cookie = "Cookie: gate="
                    + browser.driver.manage().getCookieNamed("gate").getValue();
            Client node = (origin.equals(app) ? two : one).client();
            calls.add(() -> node.get(
                            "/", cookie, "Host: " + URI.create(origin).getAuthority(), "Accept: application/json")
                    .status());
        }
        return calls;
    }

    private static List<Integer> statuses(List<Callable<Integer>> calls) {
        return Parallel.run(8, i -> calls.get(i % 2).call());
    }

    private void useKeycloak(Chromium browser, Keycloak keycloak, GatehouseProcess one, GatehouseProcess two)
            throws Exception {
        browser.driver.get(app + "/");
        browser.awaitText("Log in with Our Company");
        browser.screenshot("providers");
        logInThroughCorp(browser);
        browser.driver.get(app + "/strong");
        browser.submit("password", Gateway.PASSWORD);
        browser.awaitText("carol at auth.strong");

        // Its tokens last five seconds, and a refresh token that is used twice ends the login.
        List<Callable<Integer>> refreshed = callsOnBoth(browser, one, two);
        await().during(Duration.ofSeconds(12))
                .atMost(Duration.ofSeconds(30))
                .until(() -> statuses(refreshed).stream().allMatch(status -> status == 200));
        browser.driver.get(app + "/?logout");
        browser.awaitText("You are logged out");
        await().untilAsserted(() -> assertThat(statuses(refreshed)).containsOnly(401));

        logInThroughCorp(browser);
        List<Callable<Integer>> ended = callsOnBoth(browser, one, two);
        keycloak.administer("POST", "users/carol/logout", "");
        await().untilAsserted(() -> assertThat(statuses(ended)).containsOnly(401));
        assertThat(folder.resolve("one/logs/gatehouse-0.log"))
                .content()
                .contains("The provider corp has ended 1 of its logins");

        logInThroughCorp(browser);
        List<Callable<Integer>> disabled = callsOnBoth(browser, one, two);
        keycloak.administer("PUT", "users/carol", "{\"enabled\":false}");
        await().untilAsserted(() -> assertThat(statuses(disabled)).containsOnly(401));
        keycloak.administer("PUT", "users/carol", "{\"enabled\":true}");
    }

    private void useConsole(Chromium browser, Keycloak keycloak) throws IOException {
        keycloak.administer("POST", "users/carol/logout", "");
        browser.driver.get(console + "users.xhtml");
        browser.screenshot("console-provider");
        browser.element("a.provider").click();
        logInAtKeycloak(browser, "carol");
        browser.awaitText("(corp)");
        assertThat(browser.driver.getCurrentUrl()).isEqualTo(console + "users.xhtml");
        keycloak.administer("POST", "users/carol/logout", "");
        browser.driver.navigate().refresh();
        browser.awaitText("Log in with Our Company");
    }

    private void usePartner(Chromium browser, Daemon partner) throws InterruptedException {
        for (String logout : List.of(app + "/?logout", "http://127.0.0.1:" + partner.port() + "/session/end")) {
            browser.driver.get(app + "/");
            browser.element("#provider-partner").click();
            browser.element("[name=login]").sendKeys("carol");
            browser.element("[name=password]").sendKeys("any");
            browser.element("button[type=submit]").click();
            browser.awaitText("Authorize");
            browser.element("button[type=submit]").click();
            browser.awaitText("carol@partner at auth.weak");
            // Beyond its access token's time.
            Thread.sleep(3000);
            browser.driver.navigate().refresh();
            browser.awaitText("carol@partner at auth.weak");
            browser.driver.get(logout);
            browser.driver.findElement(By.name("logout")).click();
            browser.awaitText(logout.startsWith(app) ? "You are logged out" : "Sign-out Success");
        }
        browser.driver.get(app + "/");
        browser.awaitText("Log in with partner");
    }

    /** Both learn of the gateway from its metadata alone. */
    private void useSaml(Chromium browser, Keycloak keycloak, Daemon simple, GatehouseProcess node) throws Exception {
        String host = "Host: " + URI.create(loginHost).getAuthority();
        Files.writeString(
                folder.resolve("gate.xml"),
                node.client()
                        .get("/_gatehouse/saml/metadata?provider=simple", host)
                        .body());
        keycloak.addSamlClient(
                node.client().get("/_gatehouse/saml/metadata?provider=kc", host).body());
        for (String logout : List.of(app + "/?logout", keycloak.issuer() + "/protocol/openid-connect/logout")) {
            browser.driver.get(app + "/page#section");
            browser.element("#provider-kc").click();
            logInAtKeycloak(browser, "carol");
            browser.awaitText("carol@kc at auth.weak");
            assertThat(browser.driver.getCurrentUrl()).isEqualTo(app + "/page#section");
            browser.driver.get(logout);
            if (!logout.startsWith(app)) {
                browser.element("#kc-logout").click();
            }
            browser.awaitText("You are logged out");
        }
        String out = "http://127.0.0.1:" + simple.port();
        for (String logout :
                List.of(app + "/?logout", out + "/saml2/idp/SingleLogoutService.php?ReturnTo=" + out + "/logout.php")) {
            browser.driver.get(app + "/");
            browser.element("#provider-simple").click();
            browser.element("#username").sendKeys("dora");
            browser.element("#password").sendKeys(Gateway.PASSWORD + "\n");
            browser.awaitText("dora@simple at auth.weak");
            browser.driver.get(logout);
            browser.awaitText("logged out");
        }
        browser.driver.get(app + "/");
        browser.awaitText("Log in with simple");
    }

    private static void useTokens(Keycloak keycloak, Daemon partner, GatehouseProcess node) throws Exception {
        String opaque = new Client(partner.port(), null)
                .post(
                        "/token",
                        "grant_type=client_credentials&resource=urn:api",
                        Client.basic("batch", "only-for-tests"))
                .find("\"access_token\":\"([^\"]+)");
        Client api = node.client();
        assertThat(api.get("/", "Authorization: Bearer " + opaque).body()).contains("batch@partner at");
        assertThat(api.get("/", "Authorization: Bearer " + keycloak.accessToken("carol"))
                        .body())
                .contains("carol at");
        assertThat(api.get("/", "Authorization: Bearer " + keycloak.accessToken("guest"))
                        .status())
                .isEqualTo(403);
        assertThat(api.cookies()).isEmpty();
    }

    private static void useOneCommand(Chromium browser, GatehouseProcess gateway) throws Exception {
        String origin = gateway.client().origin();
        assertThat(gateway.output()).contains(origin + CALLBACK).doesNotContain("only-for-tests");
        Map.of("guest", "guest is not among those who may enter", "carol", "carol at auth.weak")
                .forEach((user, shown) -> {
                    browser.driver.executeCdpCommand("Network.clearBrowserCookies", Map.of());
                    browser.driver.get(origin + "/");
                    logInAtKeycloak(browser, user);
                    browser.awaitText(shown);
                });
    }
}
