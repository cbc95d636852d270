package io.gatehouse.it.filters;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Rules for headers and parameters, limits, and the parsing that RequestFlags ask for. */
class ValidationIT extends GatewayTest {
    private static final String JSON = "Content-Type: application/json";
    private static final String MULTIPART = "Content-Type: multipart/form-data; boundary=b";

    private static String part(String disposition, String content) {
        return "--b\r\nContent-Disposition: form-data; " + disposition + "\r\n\r\n" + content + "\r\n";
    }

    @Test
    void theFirstMatchingHeaderRuleCounts() {
        gateway.serve(new Site().with("HeaderValidationFilter", """
                RequestHeaderRules=^X-Mode$:^(?:safe|https://ok)$:allow
                ^X-Mode$:.*:deny:log:422
                ^X-Debug$:.*:drop
                ^X-Key$:^\\d+$:required""").app(backend));
        assertThat(received(client.get("/", "x-key: 1", "X-Mode: https://ok", "x-debug: 1"))
                        .header("X-Debug"))
                .isNull();
        assertThat(client.get("/", "X-Key: 1", "X-Mode: safe", "x-mode: wild").status())
                .isEqualTo(422);
        assertThat(client.get("/", "X-Key: one").status()).isEqualTo(403);
        assertThat(log()).doesNotContain("wild");
    }

    @Test
    void responseHeadersAreCheckedAndBlockOnErrorChoosesHowStrictly() {
        gateway.serve(new Site()
                .with(
                        "HeaderValidationFilter",
                        "ResponseHeaderRules=Server:.*:drop\nX-Leak:.*:deny:502",
                        "BlockOnError=Condition:HEADER:X-Try:log\nlog\nCondition:HEADER:X-Try:off\noff")
                .app(backend.saying("ok", "Server: old")));
        assertThat(client.get("/").header("Server")).isNull();
        backend.saying("ok", "X-Leak: secret");
        assertThat(client.get("/")).matches(blocked -> blocked.status() == 502 && blocked.header("X-Leak") == null);
        received(client.get("/", "X-Try: off"));
        assertThat(log()).doesNotContain("not enforced");
        received(client.get("/", "X-Try: log"));
        assertThat(log()).contains("not enforced");
    }

    @Test
    void parameterRulesSeeQueryFormAndMultipart() {
        gateway.serve(new Site()
                .with(
                        "ParameterValidationFilter",
                        "ParameterRules=RuleID:markup:.*:<script:deny:400\n^id$:^\\d+$:required")
                .app(backend));
        received(client.get("/?id=1&text=hello"));
        assertThat(client.get("/?id=x").status()).isEqualTo(403);
        assertThat(client.get("/?id=1&t=ok&t=%3Cscript").status()).isEqualTo(400);
        assertThat(client.post("/?id=1", "t=%3cscript").status()).isEqualTo(400);
        assertThat(client.send("POST", "/", part("name=\"id\"", "1") + part("name=t", "<script") + "--b--", MULTIPART)
                        .status())
                .isEqualTo(400);
        assertThat(log()).contains("rule markup");

        String upload = part("name=\"id\"", "7") + part("name=\"f\"; filename=\"a.html\"", "<script".repeat(900_000))
                + "--b--\r\n";
        assertThat(received(client.send("POST", "/", upload, MULTIPART)).body().equals(upload))
                .isTrue();
    }

    @Test
    void whatCannotBeCheckedIsRefused() {
        gateway.serve(new Site()
                .with(
                        "ParameterValidationFilter",
                        "ParameterRules=^slow$:^(a+)+\\1b:deny",
                        "RequestFlags=+NEEDS_JSON_PARSING")
                .app(backend));
        assertThat(client.post("/", "a=1", "Content-Encoding: gzip").status()).isEqualTo(415);
        assertThat(client.post("/", "", "Content-Length: 5000000").status()).isEqualTo(413);
        assertThat(client.post("/", "a&".repeat(10_001)).status()).isEqualTo(413);
        assertThat(client.send("POST", "/", part("name=a", "no end"), MULTIPART).status())
                .isEqualTo(400);
        assertThat(client.send("POST", "/", "[".repeat(100), JSON).status()).isEqualTo(400);
        assertThat(client.get("/?slow=" + "a".repeat(5000)).status()).isEqualTo(400);
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void flagsTurnJsonAndGwtBodiesIntoParameters() {
        String rules =
                "Delegate=PARAM:o.user.o.tags.1.v:X-Tag\nPARAM:o.big.l:X-Big\nPARAM:gwt.1:X-Gwt\nENV:bcx.servlet.request.Body:X-Body:base64";
        gateway.serve(new Site()
                .filter(
                        "With",
                        "DelegationFilter",
                        "/with",
                        rules,
                        "RequestFlags=+NEEDS_JSON_PARSING +NEEDS_GWT_PARSING\nCondition:HEADER:X-Keep:1\n+NEEDS_BUFFERED_BODY")
                .filter("Without", "DelegationFilter", "/without", rules, "RequestFlags=ALL -NEEDS_JSON_PARSING")
                .app(backend));
        String json = "{\"user\": {\"tags\": [1, \"red\"]}, \"big\": 5000000000}";
        Message request = received(client.send("POST", "/with", json, JSON));
        assertThat(request.header("X-Tag") + request.header("X-Big") + request.header("X-Body") + request.body())
                .isEqualTo("red5000000000" + null + json);
        assertThat(received(client.send("POST", "/without", json, JSON)).header("X-Tag"))
                .isNull();
        assertThat(received(client.send("POST", "/with", "7|0|2|base|a\\!b|1|2|", "Content-Type: text/x-gwt-rpc"))
                        .header("X-Gwt"))
                .isEqualTo("a|b");
        assertThat(received(client.send("POST", "/with", "raw", "X-Keep: 1")).header("X-Body"))
                .isEqualTo("cmF3");
    }

    @Test
    void resetParamsShowsABodyThatAFilterHasChanged() {
        gateway.serve(new Site()
                .with("DelegationFilter", "DelegatePost=CONST:new:v", "RequestFlags=+NEEDS_PARAMS")
                .filter("Before", "HeaderDelegationFilter", "/*", "DelegateToBackend=X-Before:PARAM:v")
                .filter(
                        "After",
                        "HeaderDelegationFilter",
                        "/*",
                        "DelegateToBackend=X-After:PARAM:v",
                        "RequestFlags=RESET_PARAMS")
                .app(backend));
        Message request = received(client.post("/", "v=old"));
        assertThat(request.header("X-Before") + " " + request.header("X-After")).isEqualTo("old new");
    }

    @Test
    void flagsPruneEncodingsGuessTypesAndMeterTime() {
        gateway.serve(
                new Site().app(backend, "RequestFlags=+PRUNE_ACCEPT_ENCODING +GUESS_CONTENTTYPE +NEEDS_TIME_METER"));
        Message response = client.get("/a.png", "Accept-Encoding: zstd, br, gzip;q=0.5");
        assertThat(received(response).header("Accept-Encoding") + " " + response.header("Content-Type"))
                .isEqualTo("gzip;q=0.5 image/png");
        assertThat(client.get("/", "Accept-Encoding: zstd, *;q=0").status()).isEqualTo(406);
        await().until(() -> log().contains("'App' took"));
    }

    @Test
    void aBodyOverTheLimitGets413() {
        gateway.serve(new Site()
                .with("RequestLimitFilter", "MaxBodySize=Condition:ENV:REQUEST_URI:GLOB//upload/**/\n100\n5")
                .app(backend));
        received(client.post("/", "12345"));
        received(client.post("/upload/a/b", "123456"));
        assertThat(client.post("/", "123456").status()).isEqualTo(413);
        assertThat(client.send("POST", "/", "3\r\nabc\r\n3\r\ndef\r\n0\r\n\r\n", "Transfer-Encoding: chunked")
                        .status())
                .isEqualTo(413);
        assertThat(backend.requests()).hasSize(2);
    }

    @Test
    void tooManyRequestsGet429WithRetryAfter() {
        gateway.serve(new Site()
                .with(
                        "RequestLimitFilter",
                        "Rate.Requests=1",
                        "Rate.Interval=100",
                        "Rate.Burst=2",
                        "Rate.Key=HEADER:X-Key")
                .app(backend));
        assertThat(Stream.generate(() -> client.get("/").status()).limit(3)).containsExactly(200, 200, 429);
        assertThat(Integer.parseInt(client.get("/").header("Retry-After"))).isBetween(1, 100);
        received(gateway.client().from("127.0.0.7").get("/"));
        received(client.get("/", "X-Key: another"));
    }
}
