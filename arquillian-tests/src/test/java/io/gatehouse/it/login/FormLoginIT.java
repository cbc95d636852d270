package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The password form, the way back to the page, and logout. */
class FormLoginIT extends LoginTest {

    @Test
    void theMinimalExampleWorksUnchanged() throws IOException {
        gateway.serve(new Site());
        Backend app = newBackend(Integer.parseInt(System.getenv("APP_ADDRESS").split(":")[1]));
        gateway.write(
                "web.xml",
                Files.readString(Path.of(System.getProperty("minimal.example", "../examples/minimal"), "web.xml")));
        await().until(() -> client.get("/").status() == 302);

        assertThat(client.get("/page?a=%2B&b").location()).isEqualTo("/page?a=%2B&b&login");
        assertThat(client.logIn("/page?a=%2B&b", user).location()).isEqualTo("/page?a=%2B&b");
        assertThat(client.get("/page", "isiwebsectoken: forged").body()).isEqualTo("ok");
        assertThat(app.last().headers("isiwebsectoken"))
                .singleElement()
                .asString()
                .contains("version=\"CSSO-1.0\"", "<userid>" + user + "</userid>");
        assertThat(app.last().header("Cookie")).isNull();

        Client copy = gateway.client().withCookiesOf(client);
        assertThat(client.get("/page?logout").body()).contains("You are logged out", "href=\"/page\"");
        assertThat(copy.get("/page").status()).isEqualTo(302);
        assertThat(app.requests()).hasSize(1);
        assertThat(gateway.plainClient().get("/page").status()).isEqualTo(403);
    }

    @Test
    void theCookieIsNewAfterLoginUnlessSwitchedOff() {
        for (boolean renews : List.of(true, false)) {
            serve("RenewIdentification=" + (renews ? "both" : "false"));
            Client victim = gateway.client();
            Message page = victim.follow(victim.post("/", "a=1"));
            Client planter = gateway.client().withCookiesOf(victim);
            assertThat(planter.cookies()).containsKey("gate");
            victim.submit(page, credentials);
            assertThat(planter.get("/other").status()).isEqualTo(renews ? 302 : 200);
        }
    }

    @Test
    void ofTwoLoginsWithOneCookieNeitherGetsTheOthers() {
        serve();
        client.post("/", "a=1");
        List<String> users = List.of(user, gateway.newUser());
        List<Client> both =
                List.of(gateway.client().withCookiesOf(client), gateway.client().withCookiesOf(client));
        Parallel.run(2, i -> both.get(i).post("/?login", Client.credentials(users.get(i), Gateway.PASSWORD)));
        for (int i = 0; i < 2; i++) {
            assertThat(received(both.get(i).get("/")).tokenField("userid")).isEqualTo(users.get(i));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void eachTabReturnsToItsOwnPageAndALateFormNeverReachesTheBackend(boolean encrypted) {
        serve("OriginalUrl.Enable=" + encrypted, "OriginalUrl.SecretKey=any");
        Message first = client.visit("/first?x=1");
        Message second = client.visit("/second");
        assertThat(client.submit(second, credentials).location()).isEqualTo("/second");
        assertThat(client.submit(first, credentials).location()).isEqualTo("/first?x=1");
        assertThat(client.get(first.formAction()).location()).isEqualTo("/first?x=1");
        assertThat(client.post("/plain", credentials).location()).isEqualTo("/plain");
        assertThat(client.post("/?stepup", "isiwebotp=1").location()).isEqualTo("/");
        assertThat(backend.requests()).isEmpty();
        assertThat(received(client.post("/app?do=login", "a=1")).body()).isEqualTo("a=1");
    }

    @Test
    void theEncryptedOriginalUrlHidesTheQueryAndCannotBeAltered() {
        serve("OriginalUrl.Enable=true", "OriginalUrl.SecretKey=one", "OriginalUrl.ParameterName=back");
        String url = client.get("/page?secret=visible").location();
        assertThat(url).startsWith("/page?login&back=").doesNotContain("visible");
        assertThat(client.post("/page?login&back=https://example.org/", credentials)
                        .status())
                .isEqualTo(400);
        serve("OriginalUrl.Enable=true", "OriginalUrl.SecretKey=two", "OriginalUrl.ParameterName=back");
        assertThat(client.post(url, credentials).status()).isEqualTo(400);
    }

    @Test
    void loginNeverRedirectsOffTheSite() {
        serve();
        assertThat(client.post("//example.org/x?login", credentials).location()).isEqualTo("/example.org/x");
        assertThat(client.get("/%5Cexample.org?login").status()).isEqualTo(400);
    }

    @Test
    void aFormFromAnotherSiteIsRefused() {
        serve();
        Stream.of(
                        "Origin: https://example.org",
                        "Origin: null",
                        "Sec-Fetch-Site: cross-site",
                        "Sec-Fetch-Site: same-site",
                        "Referer: https://example.org/a")
                .forEach(header -> {
                    assertThat(client.post("/?login", credentials, header).status())
                            .as(header)
                            .isEqualTo(403);
                    assertThat(client.get("/?" + credentials, header).status())
                            .as(header)
                            .isEqualTo(403);
                });
        assertThat(client.post("/?login", credentials, "Origin: " + client.origin())
                        .status())
                .isEqualTo(302);
        assertThat(client.get("/?logout", "Sec-Fetch-Site: cross-site").body()).contains("Do you want to log out?");
        received(client.get("/"));
    }

    @Test
    void scriptsGet401AndStartNoLogin() {
        serve();
        Stream.of("X-Requested-With: XMLHttpRequest", "Sec-Fetch-Mode: cors", "Accept: application/json")
                .forEach(header -> assertThat(client.post("/api", "a=1", header))
                        .matches(answer ->
                                answer.status() == 401 && !answer.body().contains("<form")));
        assertThat(client.cookies()).isEmpty();
    }

    @Test
    void withAlwaysEveryPageFollowsARedirectAndWithNeverNone() {
        serve("InterceptionRedirect=Condition:HEADER:X-Direct:1\nnever\nalways");
        Message wrong = client.submit(client.visit("/a"), Client.credentials(user, "wrong"));
        assertThat(wrong.location()).isEqualTo("/a?login");
        assertThat(client.follow(wrong).body()).contains("password is wrong");

        Client direct = gateway.client();
        Message page = direct.post("/b?q=1", "kept=1", "X-Direct: 1");
        assertThat(page.status()).isEqualTo(200);
        Message request = received(direct.post(page.formAction(), credentials, "X-Direct: 1"));
        assertThat(request.startLine() + request.body()).isEqualTo("POST /b?q=1 HTTP/1.1kept=1");

        Message plain = received(gateway.client().post("/c", credentials, "X-Direct: 1"));
        assertThat(plain.startLine() + plain.body()).isEqualTo("GET /c HTTP/1.1");
    }

    @Test
    void aPostSurvivesTheLoginOnceAndOtherTabsPostsAreDropped() {
        serve();
        Message payment = client.follow(client.post("/pay", "amount=100"));
        Message comment =
                client.follow(client.send("POST", "/comment?id=1", "{\"é\":1}", "Content-Type: application/json"));
        Message replayed = received(client.follow(client.submit(comment, credentials)));
        assertThat(List.of(replayed.startLine(), replayed.header("Content-Type"), replayed.body()))
                .containsExactly("POST /comment?id=1 HTTP/1.1", "application/json", "{\"é\":1}");
        assertThat(received(client.get("/comment?id=1")).method()).isEqualTo("GET");
        assertThat(client.submit(payment, credentials).body()).contains("was not sent");
        assertThat(backend.requests()).hasSize(2);
    }

    @Test
    void aPostThatIsNotKeptIsSaidToBeLost() {
        serve("StoreInterceptedRequest.MaxSize=10", "StoreInterceptedRequest.FallbackURI=/sorry");
        for (Message intercepted : List.of(
                client.post("/pay", "longer=than+ten"), client.post("/pay", "a=1", "Sec-Fetch-Site: cross-site"))) {
            Client fresh = gateway.client();
            Message page = fresh.follow(intercepted);
            assertThat(page.body()).contains("was not sent");
            assertThat(fresh.submit(page, credentials).location()).isEqualTo("/sorry");
        }
        assertThat(client.cookies()).isEmpty();
        serve("StoreInterceptedRequest=false");
        assertThat(received(client.follow(client.submit(client.follow(client.post("/pay", "a=1")), credentials)))
                        .method())
                .isEqualTo("GET");
    }

    @Test
    void configuredTargetsAreUsedAndPrivateSchemesOnlyIfEnabled() {
        serve("InitialURI=/home", "InvalidLogoutRedirect=my.app:/bye");
        assertThat(client.get("/?logout").location()).isEqualTo(client.origin() + "/my.app:/bye");
        assertThat(client.logIn("/deep", user).location()).isEqualTo("/home");
        serve(
                "InvalidLogoutRedirect=my.app:/bye",
                "InitialURI=other:/x",
                "PrivateUriSchemeRegex=enabled",
                "PrivateUriSchemeRegex.Pattern=^my\\.app:");
        assertThat(gateway.client().get("/?logout").location()).isEqualTo("my.app:/bye");
        assertThat(gateway.client().logIn("/", user).location()).isEqualTo(client.origin() + "/other:/x");
    }

    @Test
    void inputsCanBeRestricted() {
        serve();
        assertThat(gateway.client().get("/?a=1&" + credentials).location()).isEqualTo("/?a=1");
        serve("AllowLoginWithQueryString=false", "OptimizeHttpAuth=true");
        assertThat(client.get("/?" + credentials).body()).contains("<form").doesNotContain("horse");
        assertThat(client.post("/?login", credentials, "Authorization: Negotiate x")
                        .body())
                .contains("<form");
        serve("UserInputValidationRules=isiwebpasswd:^[a-z]*$");
        assertThat(client.post("/?login", credentials).body()).contains("password is wrong");
    }

    @Test
    void theTokenAndTheUserArePassedOnOnlyIfAskedFor() {
        gateway.serve(new Site()
                .session()
                .login(
                        "DelegateSecToken=false",
                        "TraceRemoteUser=false",
                        "SecureConnection=false",
                        "PropagateInterceptionState=true")
                .with("DelegationFilter", "Delegate=ENV:REMOTE_USER:X-User")
                .app(backend));
        Client plain = gateway.plainClient();
        assertThat(plain.get("/").header("isiwebauthstate")).isEqualTo("login");
        Message response = plain.loggedInAs(user).get("/");
        assertThat(received(response).lines()).noneMatch(line -> line.contains(user));
        assertThat(response.header("isiwebauthstate") + plain.get("/?logout").header("isiwebauthstate"))
                .isEqualTo("validlogout");
    }

    @Test
    void theLoginCookieTellsATimeoutFromALogout() {
        serve(
                "SendLoginCookie=true",
                "SendLoginCookie.CookieName=was",
                "SendLoginCookie.CookieDomain=localhost",
                "SendLoginCookie.CookieHttpOnly=false",
                "SendLoginCookie.CookieSecure=false",
                "SendLoginCookie.CookieMaxAge=77",
                "SendLoginCookie.ExtraAttributes=Priority:Low");
        assertThat(client.logIn("/", user).headers("Set-Cookie"))
                .anyMatch(line -> line.matches(
                        "was=login; Path=/; Domain=localhost; Max-Age=77; Expires=[^;]*; Priority=Low; SameSite=Lax"));
        client.cookies().remove("gate");
        assertThat(client.visit("/").body()).contains("timed out");
        client.loggedInAs(user).get("/?logout");
        assertThat(client.visit("/").body()).doesNotContain("timed out");
    }

    @Test
    void aStepCanEndInASelfSubmittingForm() {
        serveWith(realm("""
                <Flow><Step type='password'/><Step type='set'>
                  <property name='nevis.transfer.destination' value='https://partner.example/in'/>
                  <property name='nevis.transfer.field.who' value='"${AUTH:user.auth.UserId}"'/>
                </Step></Flow>"""));
        Message page = client.logIn("/", user);
        assertThat(page.formAction()).isEqualTo("https://partner.example/in");
        assertThat(page.body()).contains("name=\"who\" value=\"&quot;" + user + "&quot;\"");
        assertThat(page.header("Content-Security-Policy"))
                .contains("script-src 'nonce-" + page.find("<script nonce=\"([^\"]+)\"") + "'");
        received(client.get("/"));
    }

    @Test
    void withoutRedirectsTheInitialUriIsServedAndAPostLeadsToTheFallback() {
        serve("InterceptionRedirect=never", "InitialURI=/home?a=1");
        assertThat(received(client.submit(client.get("/page"), credentials)).startLine())
                .startsWith("GET /home?a=1 ");

        serve(
                "InterceptionRedirect=never",
                "OriginalUrl.Enable=true",
                "OriginalUrl.SecretKey=k",
                "StoreInterceptedRequest.FallbackURI=/again");
        client = gateway.client();
        assertThat(client.submit(client.post("/order", "item=1"), credentials).location())
                .isEqualTo("/again");
    }

    @Test
    void aBoundValueThatAppearsIsAChange() {
        gateway.serve(new Site()
                .session("Validation.Rules=HEADER:X-Device:block\nHEADER:X-Place:reauth")
                .login()
                .app(backend));
        client.loggedInAs(user);

        assertThat(client.get("/", "X-Device: other").status()).isEqualTo(403);
        received(client.get("/"));
        assertThat(client.get("/", "X-Place: other").status()).isEqualTo(302);
    }
}
