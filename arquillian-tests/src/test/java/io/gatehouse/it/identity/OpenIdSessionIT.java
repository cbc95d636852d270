package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.ConsoleClient;
import io.gatehouse.it.support.GatehouseProcess;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The life of a provider's login: its refresh and its ends. */
@Tag("long")
class OpenIdSessionIT extends ProviderTest {
    @Test
    void parallelRequestsShareOneRefreshWhichBringsTheProvidersLatestWord() throws InterruptedException {
        provider.tokenSeconds = 2;
        serve();
        received(person.open("/staff"));
        provider.tokenSeconds = 4;
        provider.claims.remove("groups");
        letPass(2);
        assertThat(Parallel.run(12, i -> person.at("localhost").get("/").status()))
                .containsOnly(200);
        assertThat(provider.calls("/token")).isEqualTo(2);
        assertThat(person.open("/staff").status()).isEqualTo(403);
        provider.disabled = true;
        await().until(() -> !isLoggedIn(person, "localhost"));
    }

    @Test
    void neitherASpareRefreshNorAProviderThatIsDownEndsASession() {
        provider.refreshesSparely = true;
        provider.claims.putAll(Map.of("email", "carol@example.org", "email_verified", true));
        serve("recheck=1", "userClaim=email");
        received(person.open("/"));
        provider.userInfo.putAll(Map.of("email", "boss@example.org", "email_verified", false));
        await().until(() -> received(person.ask("/staff", "")) != null && provider.calls("/token") >= 3);
        provider.down = true;
        long before = provider.calls("/token");
        await().until(() -> received(person.ask("/staff", "")) != null && provider.calls("/token") > before);
        assertThat(received(person.ask("/staff", "")).tokenField("userid")).isEqualTo("carol@example.org");
        assertThat(new Person(provider).open("/").status()).isEqualTo(503);
    }

    @Test
    void aProviderThatIsDownFromTheStartStopsOnlyItsOwnLogins() {
        provider.down = true;
        serveRealm(provider.element("corp", "")
                + "<Flow><FirstOf><Step type='password'/><Step type='oidc' provider='corp'/></FirstOf></Flow>");
        assertThat(person.open("/?login&isiwebprovider=corp").status()).isEqualTo(503);
        received(client.loggedInAs(gateway.newUser()).get("/"));
        provider.down = false;
        await().until(() -> person.open("/?login&isiwebprovider=corp").status() == 200);
    }

    @Test
    void aLogoutGoesOnToTheProviderAndAPageThatPollsGetsNoCookies() {
        serve();
        received(person.open("/"));
        String dead = "Cookie: gate=" + person.at("localhost").cookies().get("gate");
        Message logout = person.ask("/app?logout", "");
        assertThat(TestProvider.fields(logout.location())).containsKey("id_token_hint");
        assertThat(person.follow(logout).find("id=\"next\"[^>]* href=\"([^\"]*)"))
                .isEqualTo("/app");
        Message poll = client.get("/poll", dead, "Sec-Fetch-Mode: cors");
        assertThat(poll.status() + " " + poll.headers("Set-Cookie")).isEqualTo("401 []");
        assertThat(client.get("/", dead).location()).startsWith(provider.origin);
    }

    @Test
    void aBackChannelLogoutEndsOneSessionOrAllOfAPersons() {
        serve();
        List<Person> people = new ArrayList<>();
        for (String login : List.of("one a", "one b", "one c", "one d", "two e")) {
            provider.claims.putAll(Map.of("sub", login.split(" ")[0], "sid", login.split(" ")[1]));
            people.add(new Person(provider));
            received(people.get(people.size() - 1).open("/"));
        }
        Supplier<List<Boolean>> loggedIn =
                () -> people.stream().map(each -> isLoggedIn(each, "localhost")).toList();
        assertThat(Stream.of(
                        "",
                        "junk",
                        provider.jwt(Map.of("sub", "one")),
                        provider.logoutToken(Map.of()),
                        provider.logoutToken(Map.of("sub", "one", "nonce", "n")),
                        provider.logoutToken(Map.of("sub", "one", "aud", "other")),
                        provider.logoutToken(Map.of("sub", "one", "iat", 1000))))
                .allMatch(token -> sendLogout(token).status() == 400);
        sendLogout(provider.logoutToken(Map.of("sub", "one", "iat", TestProvider.now() - 300)));
        assertThat(loggedIn.get()).as("it is older than the logins").containsOnly(true);

        sendLogout(provider.logoutToken(Map.of("sid", "a")));
        sendLogout(provider.logoutToken(Map.of("sub", "one", "sid", "b")));
        assertThat(loggedIn.get()).containsExactly(false, false, true, true, true);
        assertThat(sendLogout(provider.logoutToken(Map.of("sub", "one"))).header("Cache-Control"))
                .isEqualTo("no-store");
        assertThat(loggedIn.get()).containsExactly(false, false, false, false, true);
    }

    @Test
    void aJaspicBackEndSeesThePersonAndTheirRoles() {
        provider.claims.put("groups", List.of("admins"));
        gateway.serve(
                site().servlet(
                                "App",
                                "HttpConnectorServlet",
                                "/*",
                                "InetAddress=127.0.0.1:" + gateway.containerPort(),
                                "MappingType=pathinfo",
                                "URIPrefix=/token-example"),
                realm("", provider.element("corp", ""))
                        .replace(
                                "</auth>",
                                "<TokenAssembler name='Example'><Selector default='true'/><TokenSpec audience='token-example'/></TokenAssembler></auth>"));
        assertThat(person.open("/admin/").body()).contains("caller: carol", "admin: true");
    }

    @Test
    void theConsoleTakesAProvidersGroupsAndExplainsItsPeople() {
        String admin = gateway.newUser("admin");
        provider.claims.put("preferred_username", admin);
        serve("consoleAdmins=operators", "consoleAuditors=revision", "recheck=1");
        ConsoleClient console = new ConsoleClient(gateway.adminClient());
        Supplier<String> enter = () -> {
            String start = console.client
                    .visit(ConsoleClient.BASE + "users.xhtml")
                    .find("class=\"button provider\" href=\"([^\"]*)");
            return console.client
                    .get(provider.visit(console.client.get(start).location()))
                    .find("url=([^\"]*)");
        };
        assertThat(enter.get()).as("the local user's group counts for nothing").endsWith("error.noRole");
        provider.claims.put("groups", List.of("operators"));
        Message start = console.client.get(ConsoleClient.BASE + "oidc/start?provider=default/corp");
        assertThat(start.header("Set-Cookie")).contains("SameSite=Lax").doesNotContain("Strict");
        String stolen = provider.visit(start.location());
        assertThat(gateway.adminClient().get(stolen).body()).contains("error.provider");

        // This gateway demands an authenticator of everybody in the console.
        String secret = console.client.get(enter.get()).find("([A-Z2-7]{32})");
        console.enter("isiwebotp=" + code(secret, 0));
        console.enter("isiwebsaved=true");
        assertThat(console.open("users.xhtml").body()).contains("(corp)");
        assertThat(console.press(
                                "account.xhtml",
                                "password:save",
                                "current=" + Gateway.PASSWORD,
                                "wanted=a long new password",
                                "repeated=a long new password")
                        .body())
                .contains("through a provider");
        assertThat(console.open("explain.xhtml?url=/staff&user=dave").body())
                .contains("nobody is logged in through a provider");
        provider.claims.put("preferred_username", "dave");
        received(person.open("/"));
        assertThat(console.open("explain.xhtml?url=/staff&user=dave").body())
                .contains("through corp", "would need the role staff");
        provider.claims.put("groups", List.of());
        await().until(() ->
                console.client.get(ConsoleClient.BASE + "users.xhtml").status() == 302);
    }

    @Test
    void checkTriesTheProviderAndNamesWhatIsWrong(@TempDir Path folder) throws IOException {
        Files.writeString(
                folder.resolve("web.xml"),
                site("AllowLoginWithQueryString=false").app(backend).toString());
        Files.writeString(
                folder.resolve("auth.xml"),
                realm(
                        "",
                        provider.element("good", "")
                                + provider.element("secret", "", "clientSecret=hunter2")
                                + provider.element("name", "", "issuer=" + provider.origin + "/other")
                                + provider.element("closed", "", "issuer=http://127.0.0.1:" + Programs.freePort())));
        Programs.Result result =
                GatehouseProcess.run(Map.of(), "", "check", "--config", folder.toString(), "--connect");
        assertThat(result.exitCode() + result.output())
                .startsWith("1")
                .contains(
                        "'good' works",
                        "'secret' does not work. The provider does not accept",
                        "calls itself",
                        "cannot be reached",
                        "userSuffix")
                .doesNotContain("hunter2");
    }
}
