package io.gatehouse.it.session;

import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sessions identified by values of the request, alone and as children. */
class CustomSessionsIT extends GatewayTest {
    private final String unique = UUID.randomUUID().toString();

    /** The back end counts the visits of each session in a cookie that the gateway stores. */
    @BeforeEach
    void countVisits() {
        backend.answering(call -> {
            String cookies = requireNonNullElse(call.request().header("Cookie"), "");
            int visits = cookies.contains("visits=")
                    ? Integer.parseInt(cookies.replaceFirst(".*visits=(\\d+).*", "$1")) + 1
                    : 1;
            call.reply(200, String.valueOf(visits), "Set-Cookie: visits=" + visits + "; Path=/", "X-Issued: " + unique);
        });
    }

    private Site custom(Site site, String... parameters) {
        return site.filter(
                "Custom",
                "SessionManagementFilter",
                "/app/*",
                Site.join(
                        parameters,
                        "Servlet=Store",
                        "Identification=Custom",
                        "Custom.RequiredIdentifiers=HEADER:X-Id"));
    }

    private Site virtual(Site site, String... parameters) {
        return site.filter(
                unique,
                "VirtualSessionFilter",
                "/app/*",
                Site.join(
                        parameters,
                        "RequiredIdentifiers=HEADER:X-Id",
                        "MaxVirtualSessions=100",
                        "OverflowPolicy=reap"));
    }

    private static Site store() {
        return new Site().servlet("Store", "PostgreSQLSessionStoreServlet", "");
    }

    private void serve(Site site) {
        gateway.serve(site.app(backend, "CookieManager=retain", "LogoutURI=/bye"));
    }

    private String visit(String id, String... headers) {
        Message response = client.get("/app/", Site.join(headers, "X-Id: " + unique + id));
        client.cookies().remove("visits");
        return response.status() == 200 ? response.body() : "status " + response.status();
    }

    private long logoutCalls() {
        return backend.requests().stream()
                .filter(request -> request.target().equals("/bye"))
                .count();
    }

    @Test
    void requiredAndOptionalValuesTogetherIdentifyASession() {
        serve(custom(store(), "Custom.OptionalIdentifiers=HEADER:X-Tenant"));
        assertThat(List.of(visit("a"), visit("a"), visit("b"), visit("a", "X-Tenant: t"), visit("a")))
                .containsExactly("1", "2", "1", "1", "3");
        assertThat(client.cookies()).isEmpty();
    }

    @Test
    void aMissingValueAbortsSkipsOrIsTakenFromTheResponse() {
        gateway.serve(custom(
                        store(),
                        "Custom.RequiredIdentifiers=HEADER:X-Issued",
                        "Custom.IdentifierViolationPolicy=Condition:HEADER:X-Policy:skip\nskip\nCondition:HEADER:X-Policy:response\nresponse")
                .app(backend, "CookieManager=retain"));
        assertThat(visit("")).isEqualTo("status 403");
        assertThat(visit("", "X-Policy: skip") + visit("", "X-Policy: skip")).isEqualTo("11");

        visit("", "X-Policy: response");

        assertThat(visit("", "X-Issued: " + unique)).isEqualTo("2");
    }

    @Test
    void childrenAreLimitedAndEndWithTheirParent() {
        serve(custom(
                new Site().session().login(),
                "Custom.BindToParentSession=true",
                "Custom.BindToParentSession.MaxSessionsPerParent=2"));
        String user = gateway.newUser();
        client.loggedInAs(user);
        assertThat(List.of(visit("a"), visit("b"), visit("b"), visit("c"), visit("b")))
                .containsExactly("1", "1", "2", "1", "3");
        await().until(() -> logoutCalls() == 1);
        assertThat(gateway.client()
                        .loggedInAs(user)
                        .get("/app/", "X-Id: " + unique + "b")
                        .body())
                .isEqualTo("1");
        client.get("/?logout");
        await().until(() -> logoutCalls() == 3);
    }

    @Test
    void theLeastRecentlyUsedChildGoesFirst() throws InterruptedException {
        serve(custom(
                new Site().session(),
                "UpdateTimeStampMinInterval=0",
                "Custom.BindToParentSession=true",
                "Custom.BindToParentSession.MaxSessionsPerParent=2"));
        assertThat(visit("a") + visit("b")).isEqualTo("11");
        letPass(1);
        assertThat(List.of(visit("a"), visit("c"), visit("a"), visit("b"))).containsExactly("2", "1", "3", "1");
    }

    @Test
    void aChildEndsWhenItsParentExpires() {
        String application = "own" + unique.substring(0, 8);
        serve(custom(new Site().applicationId(application).session(), "Custom.BindToParentSession=true"));
        assertThat(visit("a")).isEqualTo("1");
        gateway.database.sql(
                "UPDATE session SET last_access_time = 0 WHERE session_id LIKE ?", application + ":cookie:%");
        await().until(() -> logoutCalls() == 1);
    }

    @Test
    void aChildInheritsTheCookieThatReplacesOneItHasRemoved() {
        gateway.serve(virtual(new Site().session(), "BindToParentSession.InheritSessionAttributes=true")
                .app(backend.saying("ok", "Set-Cookie: a=1; Path=/"), "CookieManager=store"));
        client.get("/");
        backend.saying("ok", "Set-Cookie: a=; Path=/; Max-Age=0");
        client.get("/app/", "X-Id: a");
        backend.saying("ok", "Set-Cookie: a=2; Path=/");
        client.get("/");
        assertThat(received(client.get("/app/", "X-Id: a")).header("Cookie")).isEqualTo("a=2");
    }

    @Test
    void anInheritedCookieThatTheBackEndRemovesIsGoneForTheChildAlone() {
        gateway.serve(virtual(new Site().session(), "BindToParentSession.InheritSessionAttributes=true")
                .app(backend.saying("ok", "Set-Cookie: a=1; Path=/"), "CookieManager=store"));
        client.get("/");
        backend.saying("ok", "Set-Cookie: a=; Path=/; Max-Age=0");
        assertThat(received(client.get("/app/", "X-Id: a")).header("Cookie")).isEqualTo("a=1");
        backend.saying("ok", "Set-Cookie: a=2; Path=/");
        assertThat(received(client.get("/app/", "X-Id: a")).header("Cookie")).isNull();
        assertThat(received(client.get("/app/", "X-Id: a")).header("Cookie")).isEqualTo("a=2");
        assertThat(received(client.get("/")).header("Cookie")).isEqualTo("a=1");
    }

    @ParameterizedTest
    @CsvSource({"true,true,3", "true,false,3", "false,true,1", "false,false,1"})
    void aChildCanInheritButWritesOnlyToItself(boolean inherits, boolean asVirtual, String childsFirst) {
        Site site = new Site().session();
        gateway.serve((asVirtual
                        ? virtual(site, "BindToParentSession.InheritSessionAttributes=" + inherits)
                        : custom(
                                site,
                                "Custom.BindToParentSession=true",
                                "Custom.BindToParentSession.InheritSessionAttributes=" + inherits))
                .app(backend, "CookieManager=store"));
        assertThat(client.get("/").body() + client.get("/").body()).isEqualTo("12");
        assertThat(visit("a")).isEqualTo(childsFirst);
        assertThat(client.get("/").body()).isEqualTo("3");
    }

    @Test
    void anAuthorizationHeaderCanStandInForTheCookie() {
        gateway.serve(
                new Site()
                        .with(
                                "VirtualSessionFilter",
                                "RequiredIdentifiers=HEADER:Authorization",
                                "IdentifierViolationPolicy=abort",
                                "MaxVirtualSessions=20000",
                                "BindToParentSession=false",
                                "OverflowPolicy=reap")
                        .login()
                        .app(backend.saying("ok")),
                "<auth><Realm name='default'><Flow><Step type='basic'/></Flow></Realm></auth>");
        String basic = Client.basic(gateway.newUser(), Gateway.PASSWORD);
        assertThat(received(client.get("/", basic)).token())
                .isEqualTo(received(client.get("/", basic)).token());
        assertThat(log()).containsOnlyOnce("authenticate passed");
        assertThat(client.cookies()).isEmpty();
        assertThat(client.get("/").status()).isEqualTo(403);
    }

    @Test
    void aSubsessionIsSwitchedAndItsBackendToldWhileTheParentLives() {
        serve(virtual(
                new Site().session().login(),
                "RequiredIdentifiers=AUTH:user.auth.SessionId;HEADER:X-Id",
                "IdentifierViolationPolicy=skip",
                "MaxVirtualSessionsPerClient=1"));
        client.loggedInAs(gateway.newUser());
        assertThat(List.of(visit("a"), visit("a"), visit("b"), visit("a"))).containsExactly("1", "2", "1", "1");
        await().until(() -> logoutCalls() == 2);
        assertThat(client.get("/app/").body() + client.get("/app/").body()).isEqualTo("12");
        client.get("/?logout");
        // One call for the last subsession, and one for the parent.
        await().until(() -> logoutCalls() == 4);
    }

    @ParameterizedTest
    @CsvSource({"abort,status 507,status 507,2", "skip,1,1,2", "reap,1,2,1"})
    void theOverflowPolicyDecidesAtTheTotalLimit(String policy, String second, String secondAgain, String firstAgain) {
        serve(virtual(
                store(),
                "BindToParentSession=false",
                "MaxVirtualSessions=1",
                "MaxVirtualSessions.StatusCode=507",
                "OverflowPolicy=" + policy,
                "OptionalIdentifiers=HEADER:X-More"));
        assertThat(List.of(visit("a"), visit("a", "X-More: 1"), visit("a", "X-More: 1"), visit("a")))
                .containsExactly("1", second, secondAgain, firstAgain);
    }

    @Test
    void aVirtualSessionHasItsOwnTimeoutAndStatus() {
        serve(virtual(
                new Site().session(),
                "OverflowPolicy=abort",
                "MaxVirtualSessionsPerClient.StatusCode=429",
                "MaxInactivInterval=1"));
        assertThat(visit("a") + visit("b")).isEqualTo("1status 429");
        await().until(() -> visit("b").equals("1"));
    }
}
