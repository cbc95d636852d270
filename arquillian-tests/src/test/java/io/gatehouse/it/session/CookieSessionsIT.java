package io.gatehouse.it.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sessions by cookie. A stored back-end cookie shows which session a request has. */
@Tag("long")
class CookieSessionsIT extends GatewayTest {

    @BeforeEach
    void setCookiesOnRequest() {
        backend.answering(call -> {
            String wanted = call.request().header("X-Set");
            letPass(call.request().header("X-Slow") == null ? 0 : 0.7);
            call.reply(200, "ok", wanted == null ? new String[0] : new String[] {"Set-Cookie: " + wanted + "; Path=/"});
        });
    }

    private void serve(String... parameters) {
        gateway.serve(new Site().session(parameters).app(backend, "CookieManager=store"));
    }

    private String state(Client of, String... headers) {
        return received(of.get("/", headers)).header("Cookie");
    }

    @Test
    void aSessionIsMadeOnlyWhenNeededAndItsCookieIsSafeByDefault() {
        serve();
        assertThat(client.get("/").header("Set-Cookie")).isNull();
        Message first = client.get("/", "X-Set: a=plainly-visible");
        assertThat(first.header("Set-Cookie")).matches("gate=[\\w-]{44}; Path=/; Secure; HttpOnly; SameSite=Lax");
        assertThat(first.header("Cache-Control")).isEqualTo("private");
        assertThat(state(client)).isEqualTo("a=plainly-visible");
        String stored = String.join(
                " ",
                gateway.database.sql(
                        "SELECT key_id FROM key_id_map UNION ALL SELECT encode(value, 'escape') FROM attribute"));
        assertThat(stored).doesNotContain(client.cookies().get("gate"), "plainly-visible");
    }

    @Test
    void everyCookieSettingIsSent() {
        serve(
                "Cookie.Name=own",
                "Cookie.Domain=localhost",
                "Cookie.Path=/app",
                "Cookie.Secure=false",
                "Cookie.HttpOnly=off",
                "Cookie.Persistent=true",
                "MaxLifetime=500",
                "Cookie.ExtraAttributes=SameSite:Strict\nPartitioned");
        assertThat(client.get("/app", "X-Set: a=1").header("Set-Cookie"))
                .matches(
                        "own=[\\w-]+; Path=/app; Domain=localhost; Max-Age=(499|500); Expires=.* GMT; SameSite=Strict; Partitioned");
    }

    @Test
    void aPersistentCookieLastsAsLongAsTheLoginSays() {
        gateway.serve(new Site()
                .session("Cookie.Persistent=true", "MaxLifetime=500")
                .loginServices()
                .loginFilter("Login", "/private/*", "MaxLifetime=90000")
                .app(backend, "CookieManager=store"));
        client.get("/", "X-Set: a=1");
        assertThat(client.logIn("/private/", gateway.newUser()).header("Set-Cookie"))
                .containsPattern("Max-Age=(8999\\d|90000);");
    }

    @Test
    void anIdThatTheGatewayDidNotIssueIsNeverAdopted() {
        serve();
        String planted = "1" + "A".repeat(43);
        client.cookies().put("gate", planted);
        client.get("/", "X-Set: a=1");
        assertThat(client.cookies().get("gate")).isNotEqualTo(planted);
        assertThat(state(gateway.client(), "Cookie: gate=" + planted)).isNull();
    }

    @Test
    void onInvalidAnswersAndRemovesTheCookie() {
        serve("Cookie.OnInvalid=Condition:HEADER:X-Api:1\n401");
        client.cookies().put("gate", "stale");
        received(client.get("/"));
        assertThat(client.get("/", "X-Api: 1").status()).isEqualTo(401);
        received(client.get("/", "X-Api: 1"));
    }

    @Test
    void useKeepsASessionAliveUntilItsLifetimeEndsButAPollDoesNot() throws Exception {
        serve("MaxInactiveInterval=2", "MaxLifetime=5", "UpdateTimeStamp=Condition:HEADER:X-Poll:1\nfalse");
        Client polling = gateway.client();
        Stream.of(client, polling).forEach(each -> each.get("/", "X-Set: a=1"));
        for (int i = 0; i < 7; i++) {
            letPass(0.45);
            assertThat(state(client)).isEqualTo("a=1");
            polling.get("/", "X-Poll: 1");
        }
        assertThat(state(polling)).isNull();
        await().until(() -> state(client) == null);
    }

    @Test
    void theTimeStampIsWrittenOnlyAfterItsInterval() {
        gateway.database.sql("DELETE FROM session");
        gateway.serve(new Site()
                .servlet("Store", "PostgreSQLSessionStoreServlet", "", "NearCache=false")
                .sessionFilter("UpdateTimeStampMinInterval=100")
                .app(backend, "CookieManager=store"));
        client.get("/", "X-Set: a=1");
        IntFunction<Boolean> touchedAfter = seconds -> {
            gateway.database.sql("UPDATE session SET last_access_time = creation_time - ?", seconds);

            client.get("/");
            return gateway.database
                    .sql("SELECT last_access_time >= creation_time FROM session")
                    .equals(List.of("t"));
        };
        assertThat(touchedAfter.apply(80)).isFalse();
        assertThat(touchedAfter.apply(110)).isTrue();
    }

    @Test
    void validationRulesBlockOrInvalidate() {
        serve("Validation.Rules=ENV:REMOTE_ADDR:block\nHEADER:User-Agent:invalidate");
        client.get("/", "X-Set: a=1", "User-Agent: one");
        assertThat(gateway.client()
                        .from("127.0.0.8")
                        .withCookiesOf(client)
                        .get("/", "User-Agent: one")
                        .status())
                .isEqualTo(403);
        assertThat(state(client, "User-Agent: one")).isEqualTo("a=1");
        assertThat(state(gateway.client().withCookiesOf(client), "User-Agent: two"))
                .isNull();
        assertThat(state(client, "User-Agent: one")).isNull();
    }

    @Test
    void parallelRequestsLoseNoAttributeAndMayAddTheSameOne() {
        serve();
        client.get("/", "X-Set: first=1");
        assertThat(Parallel.run(
                        12,
                        i -> client.get("/", "X-Set: " + (i % 2 == 0 ? "same=1" : "own" + i + "=1"))
                                .status()))
                .containsOnly(200);
        assertThat(state(client).split("; ")).hasSize(8);
    }

    @ParameterizedTest
    @CsvSource({"other,v=fast", "v,v=slow"})
    void aSlowerRequestOverwritesANewerValueOnlyIfForced(String forced, String result) throws Exception {
        serve("ForcedParameterNames=" + forced);
        client.get("/", "X-Set: v=start");
        CompletableFuture<Message> slow =
                CompletableFuture.supplyAsync(() -> client.get("/", "X-Set: v=slow", "X-Slow: 1"));
        await().pollInterval(Duration.ofMillis(10))
                .until(() -> backend.requests().size() == 2);
        client.get("/", "X-Set: v=fast");
        slow.get();
        assertThat(state(client)).isEqualTo(result);
    }

    @Test
    void aPollThatEndsAfterTheLogoutStaysLoggedOut() throws Exception {
        gateway.serve(new Site().session().login().app(backend, "CookieManager=store"));
        Client poller = gateway.client().withCookiesOf(client.loggedInAs(gateway.newUser()));
        CompletableFuture<Message> poll =
                CompletableFuture.supplyAsync(() -> poller.get("/", "X-Set: late=1", "X-Slow: 1"));
        await().pollInterval(Duration.ofMillis(10))
                .until(() -> backend.requests().size() == 1);
        client.get("/?logout");
        assertThat(poll.get()).matches(late -> late.status() == 200 && late.header("Set-Cookie") == null);
        assertThat(poller.get("/").location()).isEqualTo("/?login");
    }

    @Test
    void theOldCookieWorksOnlyDuringItsGraceTime() {
        gateway.serve(new Site()
                .session("Cookie.KeepOldCookieTimeout=2")
                .loginServices()
                .loginFilter("Login", "/private/*")
                .app(backend, "CookieManager=store"));
        client.get("/", "X-Set: a=1");
        Client old = gateway.client().withCookiesOf(client);
        client.logIn("/private/", gateway.newUser());
        assertThat(client.cookies()).isNotEqualTo(old.cookies());
        assertThat(state(old)).isEqualTo("a=1");
        await().until(() -> state(old) == null);
        assertThat(state(client)).isEqualTo("a=1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"LocalSessionStoreServlet", "PostgreSQLSessionStoreServlet"})
    void aFloodOfAnonymousSessionsPushesOutNobodyWhoIsLoggedIn(String store) {
        gateway.serve(new Site()
                .servlet("Store", store, "", "Anonymous.MaxSessions=5", "Anonymous.MaxInactiveInterval=1")
                .sessionFilter()
                .loginServices()
                .loginFilter("Login", "/private/*")
                .app(backend, "CookieManager=store"));
        client.logIn("/private/", gateway.newUser());
        List<Client> flood = Stream.generate(gateway::client).limit(12).toList();
        flood.forEach(each -> each.get("/", "X-Set: a=1"));
        // Of sessions made within one second, any may go first.
        await().until(() -> flood.stream().filter(each -> state(each) != null).count() <= 5);
        await().pollInterval(Duration.ofMillis(2100)).until(() -> flood.stream().allMatch(each -> state(each) == null));
        received(client.get("/private/"));
    }

    @Test
    void theReaperRemovesExpiredRows() {
        gateway.database.sql("DELETE FROM session");
        serve("MaxInactiveInterval=1");
        client.get("/", "X-Set: a=1");
        assertThat(gateway.database.sql("SELECT name FROM attribute")).isNotEmpty();
        await().until(() -> gateway.database
                .sql("SELECT name FROM attribute UNION SELECT session_id FROM session")
                .isEmpty());
    }

    @Test
    void aReplyWithTheGatewaysCookieIsForNoSharedCache() {
        backend.saying(
                "ok",
                "Cache-Control: public, max-age=60, s-maxage=600, no-cache=\"A,public\"",
                "CDN-Cache-Control: max-age=600",
                "Cloudflare-CDN-Cache-Control: max-age=600",
                "Surrogate-Control: max-age=600",
                "Set-Cookie: a=1");
        gateway.serve(new Site().session().app(backend, "CookieManager=store"));
        Message first = client.get("/");
        assertThat(first.lines())
                .filteredOn(line -> line.contains("-Control"))
                .containsExactly("Cache-Control: max-age=60, no-cache=\"A,public\"", "Cache-Control: private");
        assertThat(client.get("/").header("CDN-Cache-Control")).isEqualTo("max-age=600");
    }
}
