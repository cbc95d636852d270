package io.gatehouse.it.login;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a login: sharing, timeouts, locks, rechecks and ends. */
@Tag("long")
class LoginLifeIT extends LoginTest {

    private static String shortTokens(int seconds) {
        return "<auth><TokenAssembler name='Short'><Selector default='true'/><TokenSpec ttl='" + seconds
                + "'/></TokenAssembler></auth>";
    }

    /** Two realms in one session, under /a and /b; the user is logged in to both. */
    private void logInToTwoRealms(String... parametersOfA) {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("A", "/a/*", parametersOfA)
                        .loginFilter("B", "/b/*", "Realm=second")
                        .app(backend),
                TWO_REALMS);
        client.logIn("/a/", user);
        client.logIn("/b/", user);
    }

    @Test
    void filtersShareALoginByStateKeyAndRealm() {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("A", "/a/*")
                        .loginFilter("SameRealm", "/same/*")
                        .loginFilter("OwnKey", "/own/*", "StateKey=own")
                        .loginFilter("Strict", "/strict/*", "Realm=second", "StateKey=default")
                        .loginFilter("Lax", "/lax/*", "Realm=second", "StateKey=default", "CheckSecTokenRealm=false")
                        .app(backend),
                TWO_REALMS);
        client.logIn("/a/", user);
        assertThat(Stream.of("/same/", "/own/", "/strict/", "/lax/")
                        .map(path -> client.get(path).status()))
                .containsExactly(200, 302, 403, 200);
    }

    @ParameterizedTest
    @CsvSource({"false,200", "true,302"})
    void logoutEndsOneRealmsLoginOrTheWholeSession(boolean whole, int otherRealm) {
        logInToTwoRealms("InvalidateSessionOnStateRemoval=" + whole);
        client.get("/a/?logout");
        assertThat(List.of(client.get("/a/").status(), client.get("/b/").status()))
                .containsExactly(302, otherRealm);
    }

    @ParameterizedTest
    @CsvSource({"logout,200", "kill,302"})
    void aBackendLogsOutByHeader(String method, int otherRealm) {
        logInToTwoRealms("ResponseLogoutHeader=X-Logout", "ResponseLogoutHeaderMethod=" + method);
        backend.saying("ok", "X-Logout: now");
        assertThat(client.get("/a/")).matches(answer -> answer.status() == 200 && answer.header("X-Logout") == null);
        assertThat(List.of(client.get("/a/").status(), client.get("/b/").status()))
                .containsExactly(302, otherRealm);
    }

    @Test
    void theNextUserDoesNotInheritStoredCookies() {
        gateway.serve(
                new Site()
                        .session()
                        .loginServices()
                        .loginFilter("A", "/a/*")
                        .loginFilter("B", "/b/*", "Realm=second")
                        .app(backend.saying("ok", "Set-Cookie: app=first; Path=/"), "CookieManager=store"),
                TWO_REALMS);
        client.logIn("/b/", user);
        client.follow(client.logIn("/a/", user));
        client.get("/a/?logout");
        assertThat(received(client.follow(client.logIn("/a/", gateway.newUser())))
                        .header("Cookie"))
                .isNull();
    }

    @ParameterizedTest
    @CsvSource({"none,900,900", "min,900,500", "min,100,100", "max,100,500", "max,900,900", "global,100,333"})
    void theInactivePolicyChoosesTheTimeout(String policy, int own, String result) {
        gateway.database.sql("DELETE FROM session");
        gateway.serve(
                new Site()
                        .session("MaxInactiveInterval=500")
                        .login("InactivePolicy=" + policy, "InactiveInterval=" + own, "MaxLifetime=4000")
                        .app(backend),
                "<auth><Realm name='default' inactiveInterval='333'/></auth>");
        client.loggedInAs(user);
        assertThat(gateway.database.sql("SELECT inactive_timeout || ' ' || final_timeout FROM session"))
                .containsExactly(result + " 4000");
    }

    @Test
    void anIdleLoginLocksUntilItsUserGivesThePassword() throws Exception {
        serve("ReauthInterval=1");
        String sessionId = received(client.loggedInAs(user).get("/")).tokenField("sessid");
        letPass(2.1);
        assertThat(client.get("/page").location()).isEqualTo("/page?unlock");
        assertThat(client.get("/page", "Sec-Fetch-Mode: cors").status()).isEqualTo(401);
        gateway.database.sql("UPDATE user_account SET password = md5('other') WHERE user_id = ?", gateway.newUser());
        Message page = client.visit("/page");
        assertThat(client.submit(page, "isiwebpasswd=other").body()).contains("password is wrong");
        Message request = received(client.follow(client.submit(page, credentials)));
        assertThat(request.target() + request.tokenField("sessid")).isEqualTo("/page" + sessionId);
    }

    @ParameterizedTest
    @CsvSource({"unlimited,/?unlock,/?unlock", "1,/?unlock,", "invalidate,/?login,/?login"})
    void aChangedClientMustProveItselfAgain(String action, String first, String second) {
        gateway.serve(new Site()
                .session("Validation.Rules=ENV:REMOTE_ADDR:reauth")
                .login("ExternalAction.reauth=" + action)
                .app(backend));
        client.loggedInAs(user).from("127.0.0.10");
        assertThat(client.get("/").location()).isEqualTo(first);
        received(client.follow(client.logIn("/", user)));
        assertThat(client.from("127.0.0.11").get("/").location()).isEqualTo(second);
    }

    @Test
    void aSingleRequestLoginPassesOnce() {
        serve("SingleRequest=true");
        client.loggedInAs(user);
        assertThat(Parallel.run(4, i -> client.get("/").status())).containsOnlyOnce(200);
        assertThat(client.get("/").status()).isEqualTo(302);
    }

    @ParameterizedTest
    @CsvSource({"kill,Log in", "logout,You are logged out"})
    void anExpiredTokenEndsTheLogin(String strategy, String title) {
        serveWith(shortTokens(2), "SectokenExpireStrategy=" + strategy);
        client.loggedInAs(user);
        await().until(() -> client.visit("/").body().contains("<h1>" + title));
    }

    @Test
    void parallelRequestsRenewATokenOnceAndShareIt() throws Exception {
        serveWith(shortTokens(4), "RecheckAuthentication=on");
        String first = received(client.loggedInAs(user).get("/")).token();
        letPass(2);
        backend.requests().clear();
        assertThat(Parallel.run(8, i -> client.get("/").status())).containsOnly(200);
        assertThat(backend.requests().stream().map(Message::token).distinct())
                .singleElement()
                .isNotEqualTo(first);
    }

    @ParameterizedTest
    @ValueSource(strings = {"on", "1", "auth:every"})
    void aRecheckPicksUpChangedGroups(String recheck) {
        serveWith(
                realm("<Flow><Step type='password'/><Step type='set'><property name='every' value='1'/></Step></Flow>"),
                "RecheckAuthentication=" + recheck);
        assertThat(received(client.loggedInAs(user).get("/")).tokenField("roles"))
                .isEqualTo("users");
        gateway.database.sql("DELETE FROM user_group WHERE user_id = ?", user);
        await().until(() -> received(client.get("/")).tokenField("roles").isEmpty());
    }

    @ParameterizedTest
    @ValueSource(strings = {"LocalSessionStoreServlet", "PostgreSQLSessionStoreServlet"})
    void disablingAUserEndsTheirSessions(String store) {
        gateway.serve(
                new Site().servlet("Store", store, "").sessionFilter().login().app(backend, "LogoutURI=/bye"));
        Client other = gateway.client().loggedInAs(gateway.newUser());
        received(client.loggedInAs(user).get("/"));
        gateway.database.sql("UPDATE user_account SET disabled = TRUE WHERE user_id = ?", user);
        await().until(() -> backend.last().target().equals("/bye"));
        assertThat(client.logIn("/", user).body()).contains("password is wrong");
        received(other.get("/"));
        gateway.database.sql("UPDATE user_account SET disabled = FALSE WHERE user_id = ?", user);
        received(client.loggedInAs(user).get("/"));
    }

    @ParameterizedTest
    @CsvSource({"'',a b user", "none,- - -", "a:user.auth.UserId,a - user", "!a,- b user"})
    void storePropertiesChoosesWhatIsKept(String setting, String kept) {
        gateway.serve(
                new Site()
                        .session()
                        .login("StoreProperties=" + setting)
                        .with("DelegationFilter", "Delegate=AUTH:a:a\nAUTH:b:b\nAUTH:user.auth.UserId:user")
                        .app(backend),
                realm(
                        "<Flow><Step type='password'/><Step type='set'><property name='a' value='1'/><property name='b' value='2'/></Step></Flow>"));
        Message request = received(client.loggedInAs(user).get("/"));
        assertThat(Stream.of("a", "b", "user")
                        .map(name -> request.header(name) == null ? "-" : name)
                        .collect(Collectors.joining(" ")))
                .isEqualTo(kept);
        assertThat(request.tokenField("userid")).isEqualTo(user);
    }

    @Test
    void synchronizedRequestsOfOneSessionLogInOnce() {
        gateway.storeOldDigest(user);
        gateway.serve(
                new Site()
                        .servlet("Store", "PostgreSQLSessionStoreServlet", "")
                        .sessionFilter("Identification=custom", "Custom.RequiredIdentifiers=HEADER:Authorization")
                        .login("SynchronizeLoginRequests=true")
                        .app(backend),
                realm("<Flow><Step type='basic'/></Flow>"));
        assertThat(Parallel.run(
                        6,
                        i -> client.get("/", Client.basic(user, Gateway.PASSWORD))
                                .status()))
                .containsOnly(200);
        assertThat(backend.requests().stream().map(Message::token).distinct()).hasSize(1);
        assertThat(log()).containsOnlyOnce("authenticate passed");
    }
}
