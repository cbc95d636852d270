package io.gatehouse.it.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The back ends' cookies, and the gateway's own. */
class CookiesIT extends GatewayTest {

    private Message setting(String path, String... cookies) {
        backend.saying(
                "ok", Stream.of(cookies).map(cookie -> "Set-Cookie: " + cookie).toArray(String[]::new));
        Message response = client.get(path);
        backend.saying("ok");
        return response;
    }

    private List<String> sentTo(String path, String... headers) {
        String cookies = received(client.get(path, headers)).header("Cookie");
        return cookies == null ? List.of() : List.of(cookies.split("; "));
    }

    @Test
    void everyCookieArrivesOnALineOfItsOwnWithAllItsAttributes() {
        gateway.serve(new Site().app(backend));
        String[] cookies = {
            "a=1; Expires=Wed, 21 Oct 2037 07:28:00 GMT; SameSite=None; Secure",
            "b=\"x y\";path=/;Partitioned",
            "c=; HttpOnly; Priority=High"
        };
        assertThat(setting("/", cookies).headers("Set-Cookie")).containsExactly(cookies);
        assertThat(sentTo("/", "Cookie: a=1; j={\"k\":[1, 2]}; bare"))
                .containsExactly("a=1", "j={\"k\":[1, 2]}", "bare");
    }

    @Test
    void aBackendCookieNamedLikeTheGatewaysIsKeptApart() {
        gateway.serve(new Site().session("Cookie.Name=JSESSIONID").login().app(backend));
        String own = client.loggedInAs(gateway.newUser()).cookies().get("JSESSIONID");
        assertThat(sentTo("/")).isEmpty();
        setting("/", "JSESSIONID=theirs; Path=/", "=JSESSIONID=planted");
        assertThat(client.cookies()).containsEntry("JSESSIONID", own).hasSize(2);
        assertThat(sentTo("/")).containsExactly("JSESSIONID=theirs");
    }

    @Test
    void theFirstMatchingRuleDecidesAndTheRestIsBlocked() {
        gateway.serve(new Site().session().app(backend, "CookieManager=block:^open_no$\nallow:^open\nstore:^kept"));
        setting("/", "open=1", "open_no=2", "kept=3", "other=4");
        assertThat(client.cookies()).containsOnlyKeys("open", "gate");
        client.cookies().putAll(Map.of("kept", "forged", "open_no", "x", "other", "x"));
        assertThat(sentTo("/")).containsExactlyInAnyOrder("kept=3", "open=1");
        assertThat(received(gateway.client().get("/")).header("Cookie")).isNull();
    }

    @Test
    void retainStoresOnlyOnceThereIsASession() {
        gateway.serve(new Site().session().app(backend, "CookieManager=store:starter\nretain"));
        assertThat(setting("/", "early=1").headers("Set-Cookie")).containsExactly("early=1");
        setting("/", "starter=1");
        assertThat(setting("/", "late=2", "early=3").headers("Set-Cookie")).isEmpty();
        assertThat(sentTo("/")).containsExactlyInAnyOrder("starter=1", "late=2", "early=3");
    }

    @Test
    void storedCookiesHonourPathAndExpiry() {
        gateway.serve(new Site().session().app(backend, "CookieManager=store"));
        setting(
                "/shop/cart/view",
                "wide=1; Path=/",
                "wide=2; Path=/shop",
                "near=3",
                "brief=4; Path=/; Max-Age=1",
                "gone=5; Path=/; Expires=Thu, 01-Jan-1970 00:00:01 GMT",
                "doomed=6; Path=/");
        assertThat(sentTo("/shop/cart/x"))
                .startsWith("near=3", "wide=2")
                .contains("wide=1", "doomed=6")
                .doesNotContain("gone=5");
        setting("/", "doomed=; Path=/; Max-Age=0");
        await().untilAsserted(() -> assertThat(sentTo("/shopping")).containsExactly("wide=1"));
    }

    @Test
    void aCookieCacheFilterSharesOneJarBetweenConnectors() {
        gateway.serve(new Site()
                .session()
                .with("CookieCacheFilter", "CookieManager=store")
                .connector("A", "/a/*", backend)
                .connector("B", "/b/*", backend));
        assertThat(setting("/a/", "shared=1; Path=/").headers("Set-Cookie"))
                .singleElement()
                .asString()
                .startsWith("gate=");
        assertThat(sentTo("/b/")).containsExactly("shared=1");
    }

    @Test
    void logoutUriIsCalledOnceWithTheStoredCookiesAtLogoutAndAtTimeout() {
        gateway.serve(new Site()
                .session("MaxInactiveInterval=2")
                .login()
                .app(backend, "CookieManager=store", "LogoutURI=/bye?x=1"));
        Supplier<List<String>> calls = () -> backend.requests().stream()
                .filter(request -> request.target().equals("/bye?x=1"))
                .map(request -> request.header("Cookie"))
                .toList();
        String user = gateway.newUser();
        client.loggedInAs(user);
        setting("/", "app=first");
        client.get("/?logout");
        await().untilAsserted(() -> assertThat(calls.get()).containsExactly("app=first"));
        client.loggedInAs(user);
        setting("/", "app=second");
        await().untilAsserted(() -> assertThat(calls.get()).containsExactly("app=first", "app=second"));
    }
}
