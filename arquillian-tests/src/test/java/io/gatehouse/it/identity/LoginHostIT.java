package io.gatehouse.it.identity;

import static io.gatehouse.it.identity.Person.url;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** One login for hosts of unrelated domains. */
class LoginHostIT extends ProviderTest {
    private static final String LOGIN = "login.example.test";
    private static final String WIKI = "wiki.one.test";
    private static final String SHOP = "shop.two.test";
    private static final String SHARED = "loginHost='" + LOGIN + "' hosts='" + WIKI + " *.two.test'";

    private String user;

    @BeforeEach
    void makeUser() {
        user = gateway.newUser("staff");
    }

    private void share(String content, String... loginParameters) {
        gateway.serve(site(loginParameters).app(backend), realm(SHARED, content));
    }

    private Message logInFor(String address) {
        return person.submit(person.open(address), Client.credentials(user, Gateway.PASSWORD));
    }

    private List<Boolean> loggedIn(Person who) {
        return Stream.of(LOGIN, WIKI, SHOP).map(host -> isLoggedIn(who, host)).toList();
    }

    @Test
    void oneLoginServesAllHostsAndOneLogoutEndsThem() {
        share("", "InitialURI=/welcome");
        Message form = person.follow(person.ask(url(WIKI, "/edit?page=1"), "text=kept"));
        assertThat(person.trail.get(person.trail.size() - 1)).startsWith(url(LOGIN, "/"));
        Message edit = received(person.submit(form, Client.credentials(user, Gateway.PASSWORD)));
        assertThat(edit.method() + edit.target() + edit.body() + edit.header("X-Forwarded-Host"))
                .startsWith("POST/edit?page=1text=kept" + WIKI);
        assertThat(received(person.open(url(SHOP, "/staff"))).tokenField("userid"))
                .isEqualTo(user);
        assertThat(Stream.of(LOGIN, WIKI, SHOP)
                        .map(host -> person.at(host).cookies().get("gate")))
                .doesNotHaveDuplicates();

        Person first = person;
        person = new Person();
        received(logInFor(url(WIKI, "/")));
        assertThat(first.open(url(SHOP, "/?logout")).body()).contains("logged out");
        assertThat(loggedIn(first)).containsOnly(false);
        assertThat(loggedIn(person)).as("in another browser").containsExactly(true, true, false);
        assertThat(person.open(url(SHOP, "/?logout")).body()).contains("logged out");
        assertThat(loggedIn(person)).containsOnly(false);
    }

    @Test
    void aTicketIsGoodOnceForOneHostAndOneBrowser() {
        share("");
        received(logInFor(url(LOGIN, "/")));
        Person stranger = new Person();
        String lure = stranger.ask(url(WIKI, "/"), "").location();
        String ticketForStranger = person.ask(lure, "").location();
        assertThat(person.ask(ticketForStranger, "").location())
                .as("it leaves the address at once")
                .doesNotContain("isiwebanswer");

        String ticket =
                person.ask(person.ask(url(WIKI, "/"), "").location(), "").location();
        stranger.ask(ticket, "");
        stranger.ask(url(SHOP, "/"), "");
        stranger.ask(ticket.replace(WIKI, SHOP), "");
        assertThat(loggedIn(stranger)).containsOnly(false);
        stranger.at(WIKI).withCookiesOf(person.at(WIKI));
        received(person.open(ticket));
        stranger.ask(ticket, "");
        assertThat(isLoggedIn(stranger, WIKI)).isFalse();

        String withPage = person.ask(
                        stranger.ask(url(WIKI, "/staff?login&isiwebrequest=x"), "")
                                .location(),
                        "")
                .location();
        assertThat(person.ask(withPage, "").location())
                .as("no page is shown under it")
                .doesNotContain("isiwebanswer");

        String late = person.ask(person.ask(url(SHOP, "/"), "").location(), "").location();
        person.open(url(LOGIN, "/?logout"));
        assertThat(person.open(late).body()).contains("isiwebpasswd");
    }

    @Test
    void noTicketGoesToAHostThatAClientHasMadeUp() {
        share("");
        assertThat(Stream.of("evil.test", WIKI + ":6666", WIKI + ".evil.test", "eviltwo.test"))
                .allMatch(host -> client.get("/", "Host: " + host).status() == 403);
        received(logInFor(url(LOGIN, "/")));
        assertThat(person.ask(url(LOGIN, "/?isiwebfor=AAAA"), "").status()).isEqualTo(400);
        person.ask(url(WIKI, "/?login"), Client.credentials(user, Gateway.PASSWORD));
        assertThat(isLoggedIn(person, WIKI))
                .as("only the login host takes a password")
                .isFalse();
    }

    @Test
    void theHostsOfNavajoXmlShareTheLoginByThemselves() {
        gateway.serveHosts(
                "",
                "<Host name='localhost'><Context docBase='site'/></Host><Host name='" + WIKI
                        + "'><Context docBase='site'/></Host>",
                Map.of("site", site().app(backend)));
        gateway.write("auth.xml", realm("loginHost='localhost'", ""));
        await().until(() -> client.get("/", "Host: evil.test").status() == 403);
        received(logInFor(url(WIKI, "/")));
        assertThat(isLoggedIn(person, "localhost")).isTrue();
    }

    @Test
    void aStepUpAndAnUnlockHappenOnTheLoginHost() throws InterruptedException {
        String stepUp = "<Flow method='stepup' level='auth.strong'><Step type='password'/></Flow>";
        share(stepUp, "OriginalUrl.Enable=true", "OriginalUrl.SecretKey=only for this test");
        received(logInFor(url(WIKI, "/")));
        Message form = person.open(url(WIKI, "/strong"));
        assertThat(person.trail.get(person.trail.size() - 1)).startsWith(url(LOGIN, "/"));
        assertThat(received(person.submit(form, "isiwebpasswd=correct+horse")).tokenField("authLevel"))
                .isEqualTo("auth.strong");
        received(person.open(url(SHOP, "/strong")));

        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("Login", "/*")
                        .loginFilter("Impatient", "/bank", "ReauthInterval=1")
                        .app(backend),
                realm(SHARED, stepUp));
        letPass(2.1);
        Message locked = person.open(url(WIKI, "/bank"));
        assertThat(locked.body()).contains("Unlock");
        assertThat(received(person.submit(locked, "isiwebpasswd=correct+horse")).target())
                .isEqualTo("/bank");
    }

    @Test
    void theHostsShareOneRefreshAndBothLogoutsOfAProvider() {
        share(provider.element("corp", "", "recheck=1"));
        Stream.of(WIKI, SHOP).forEach(host -> received(person.open(url(host, "/"))));
        assertThat(person.trail)
                .filteredOn(address -> address.startsWith(provider.origin))
                .hasSize(1);
        assertThat(provider.lastLogin).containsEntry("redirect_uri", url(LOGIN, "/_gatehouse/oidc/callback"));
        await().until(() -> {
            assertThat(loggedIn(person)).containsOnly(true);
            return provider.calls("/token") >= 3;
        });
        assertThat(person.open(url(SHOP, "/?logout")).body()).contains("logged out");
        assertThat(person.trail)
                .anyMatch(address -> address.startsWith(provider.origin + "/end"))
                .last()
                .asString()
                .startsWith(url(SHOP, "/"));
        assertThat(loggedIn(person)).containsOnly(false);

        share(provider.element("corp", STRONG)
                + "<Flow method='stepup' level='auth.strong'><Step type='oidc' provider='corp'/></Flow>");
        Stream.of(WIKI, SHOP).forEach(host -> received(person.open(url(host, "/"))));
        provider.claims.put("acr", "gold");
        String longAddress = "/strong?" + "x".repeat(900);
        assertThat(received(person.open(url(WIKI, longAddress))).target()).isEqualTo(longAddress);
        sendLogout(provider.logoutToken(Map.of("sid", "session-1")));
        assertThat(loggedIn(person)).containsOnly(false);
    }
}
