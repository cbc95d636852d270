package io.gatehouse.it.identity;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Access tokens for APIs, and calls from pages of other origins. */
class BearerIT extends ProviderTest {
    private static final String PAGE = "Origin: https://app.example.org";

    private void serveApi(String attributes, String laterSteps) {
        gateway.serve(
                new Site()
                        .with(
                                "CorsFilter",
                                "AllowedOrigins=https://*.example.org",
                                "AllowCredentials=true",
                                "AllowedMethods=GET PUT")
                        .raw(site().toString().replaceAll("</?web-app>", ""))
                        .app(backend, "CookieManager=store"),
                realm(
                        "",
                        provider.element("corp", "", "allow=group:staff, group:guests", "clockTolerance=0")
                                + "<Flow><FirstOf><Step type='bearer' provider='corp' audience='api' " + attributes
                                + "/><Step type='oidc' provider='corp'/></FirstOf>" + laterSteps + "</Flow>"));
    }

    private String token(Object... pairs) {
        Map<String, Object> claims =
                new HashMap<>(Map.of("aud", "api", "sub", "program", "groups", "staff", "scope", "read write"));
        for (int i = 0; i < pairs.length; i += 2) {
            claims.put((String) pairs[i], pairs[i + 1]);
        }
        return provider.jwt(claims);
    }

    private Message call(String path, String token) {
        return client.get(path, "Authorization: Bearer " + token, PAGE);
    }

    private String refusal(String path, String token) {
        Message answer = call(path, token);
        return answer.status() + " "
                + answer.header("WWW-Authenticate")
                        .replaceFirst("^Bearer realm=\"default\", error=\"(\\w+)\", .*", "$1");
    }

    @Test
    void aTokenLogsOneRequestInAndLeavesNothingBehind() {
        backend.saying("ok", "Set-Cookie: app=1");
        serveApi("", "");
        List<String> sessions = gateway.database.sql("SELECT max(creation_time) FROM session");
        Message answer = call("/staff", token());
        assertThat(received(answer).tokenField("userid")).isEqualTo("program");
        assertThat(answer.headers("Set-Cookie")).isEmpty();
        assertThat(String.valueOf(gateway.database.sql("SELECT max(creation_time) FROM session")))
                .isEqualTo(String.valueOf(sessions));

        received(person.open("/"));
        client.withCookiesOf(person.at("localhost"));
        Message seen = received(call("/", token()));
        assertThat(seen.tokenField("userid") + " " + seen.header("Cookie")).isEqualTo("program null");
        assertThat(refusal("/", token("aud", "other"))).isEqualTo("401 invalid_token");
        assertThat(received(client.get("/")).header("Cookie")).isEqualTo("app=1");
    }

    @Test
    void refusalsFollowTheStandard() {
        serveApi("scope='read'", "");
        assertThat(client.get("/", "Accept: application/json").header("WWW-Authenticate"))
                .isEqualTo("Bearer realm=\"default\"");
        String good = token();
        String unsigned = TestProvider.json(Map.of("alg", "none")) + "." + good.split("\\.")[1] + ".";
        String symmetric = TestProvider.json(Map.of("alg", "HS256", "kid", "one")) + good.substring(good.indexOf('.'));
        assertThat(Stream.of(
                        token("aud", TestProvider.CLIENT),
                        token("iss", "https://other.example"),
                        token("exp", 1000),
                        token("exp", null),
                        token("typ", "ID"),
                        token("nonce", "n"),
                        token("sub", null),
                        unsigned,
                        symmetric,
                        good.substring(0, good.length() - 6),
                        "a.b.c",
                        "unknown"))
                .allSatisfy(bad -> assertThat(refusal("/", bad)).isEqualTo("401 invalid_token"));
        assertThat(refusal("/", "two words")).isEqualTo("400 invalid_request");
        assertThat(List.of(
                        refusal("/", token("scope", "write")),
                        refusal("/", token("groups", "strangers")),
                        refusal("/staff", token("groups", "guests")),
                        refusal("/strong", good)))
                .containsOnly("403 insufficient_scope");
        serveApi("", "<Step type='totp'/>");
        assertThat(refusal("/", good)).isEqualTo("403 insufficient_scope");
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void aVerdictIsRememberedButNotBeyondItsTime() {
        serveApi("cacheTime='2'", "");
        provider.opaqueTokens.put(
                "opaque", Map.of("active", true, "aud", "api", "client_id", "batch", "groups", List.of("staff")));
        provider.opaqueTokens.put(
                "foreign", Map.of("active", true, "aud", "other", "client_id", "batch", "groups", List.of("staff")));
        assertThat(Stream.of(1, 2, 3).map(i -> received(call("/", "opaque")).tokenField("userid")))
                .containsOnly("batch");
        assertThat(provider.calls("/introspect")).isLessThan(3);
        assertThat(refusal("/", "foreign")).isEqualTo("401 invalid_token");
        provider.opaqueTokens.clear();
        await().until(() -> call("/", "opaque").status() == 401);

        serveApi("cacheTime='3600'", "");
        String brief = token("exp", TestProvider.now() + 2);
        received(call("/", brief));
        await().until(() -> call("/", brief).status() == 401);
        provider.down = true;
        provider.keyId = "unknown";
        assertThat(refusal("/", token())).isEqualTo("401 invalid_token");
        provider.keyId = "one";
        received(call("/", token()));
        assertThat(call("/", "another").status()).isEqualTo(503);
    }

    @Test
    void aPreflightNeedsNoLoginAndRefusalsCanBeRead() {
        backend.saying("ok", "Access-Control-Allow-Origin: *");
        serveApi("", "");
        Function<String[], Message> preflight = headers -> client.send("OPTIONS", "/staff", "", headers);
        String put = "Access-Control-Request-Method: PUT";
        Message allowed = preflight.apply(new String[] {PAGE, put, "Access-Control-Request-Headers: authorization"});
        assertThat(allowed.status()).isEqualTo(204);
        assertThat(allowed.lines())
                .contains(
                        "Access-Control-Allow-Origin: https://app.example.org",
                        "Access-Control-Allow-Methods: PUT",
                        "Access-Control-Allow-Headers: authorization",
                        "Access-Control-Allow-Credentials: true",
                        "Access-Control-Max-Age: 600");
        assertThat(Stream.of(
                                new String[] {PAGE, "Access-Control-Request-Method: DELETE"},
                                new String[] {PAGE + ".evil.test", put},
                                new String[] {"Origin: null", put})
                        .map(preflight))
                .allMatch(refused -> refused.status() == 403 && refused.header("Access-Control-Allow-Origin") == null);
        assertThat(backend.requests()).isEmpty();
        assertThat(List.of(call("/", "wrong"), call("/", token()))).allSatisfy(answer -> {
            assertThat(answer.headers("Access-Control-Allow-Origin")).containsExactly("https://app.example.org");
            assertThat(answer.lines()).contains("Access-Control-Expose-Headers: WWW-Authenticate", "Vary: Origin");
        });
        assertThat(client.get("/", "Authorization: Bearer " + token(), "Origin: https://example.com")
                        .header("Access-Control-Allow-Origin"))
                .isNull();
    }
}
