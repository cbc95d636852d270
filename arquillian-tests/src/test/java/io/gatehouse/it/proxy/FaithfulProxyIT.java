package io.gatehouse.it.proxy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.io.ByteArrayInputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An application behaves through the gateway as it does directly. */
class FaithfulProxyIT extends GatewayTest {

    /** Its own listener answers some paths itself, as the manual says. */
    private static final boolean THROUGH_PAYARA = Gateway.THROUGH_CONTAINER && !Gateway.ON_WILDFLY;

    @Test
    void pathAndQueryArriveByteForByte() {
        gateway.serve(new Site().app(backend, "AllowEncodedSlashes=true"));
        for (String target : List.of(
                "/api/queues/%2F/orders",
                "/at?zone=%2B02%3A00&a+b=c+d",
                "/my%20file",
                "/a;v=2/b;jsessionid=1.node?x",
                "/a;jsessionid=1/b",
                "/p?q=a|b&j={1}&&=",
                "/caf%C3%A9/%e9?bad=%zz",
                "/100%25",
                "/health",
                "/metrics",
                "/openapi",
                "/.well-known/x",
                "/a.jsp",
                "/a;jsessionid=1;v=2")) {
            if (THROUGH_PAYARA && target.matches(".*(;jsessionid=1;|%e9).*")) {
                assertThat(client.get(target).status()).as(target).isEqualTo(400);
            } else {
                assertThat(received(client.get(target)).target()).isEqualTo(target);
            }
        }
    }

    @Test
    void ambiguousPathsAreRefusedOrMadeCanonical() {
        gateway.serve(new Site().app(backend));
        for (String target : List.of(
                "/a/../b",
                "/a/./b",
                "/a/%2e%2E/b",
                "/a/.%2e;x/b",
                "/a/..;/b",
                "/a/%252e%252e/b",
                "/a%5Cb",
                "/a%00b",
                "/a%2Fb",
                "/a/;x/b",
                "/a/%c0%ae%c0%ae/b",
                "/a%zz")) {
            int status = client.get(target).status();
            if (!(THROUGH_PAYARA && target.endsWith("%zz"))) {
                assertThat(status).as(target).isEqualTo(400);
            }
        }
        assertThat(backend.requests()).isEmpty();
        assertThat(received(client.get("/a//b///c?d=//")).target()).isEqualTo("/a/b/c?d=//");
    }

    @Test
    void methodsBodiesAndHeadersPassUnchanged() {
        gateway.serve(new Site().app(backend));
        String everyByte = IntStream.range(0, 300_000)
                .mapToObj(i -> Character.toString(i % 256))
                .collect(Collectors.joining());
        for (String method : List.of("POST", "PUT", "PATCH", "DELETE", "GET", "PROPFIND", "OPTIONS")) {
            Message request = received(client.send(
                    method, "/x", everyByte, "X-Twice: 1", "X-Twice: 2", "X-Name: " + Message.utf8("Zoë €")));
            assertThat(request.method()).isEqualTo(method);
            assertThat(request.body().equals(everyByte)).as(method).isTrue();
            assertThat(request.headers("X-Twice")).containsExactly("1", "2");
            assertThat(request.header("X-Name")).isEqualTo(Message.utf8("Zoë €"));
        }
        assertThat(received(client.send("POST", "/x", "3\r\nabc\r\n2\r\nde\r\n0\r\n\r\n", "Transfer-Encoding: chunked"))
                        .body())
                .isEqualTo("abcde");
        Client offering = gateway.plainClient();
        assertThat(received(offering.send("POST", "/x", "abc", "Upgrade: h2c", "Connection: Upgrade"))
                        .body())
                .isEqualTo("abc");
        Message chunked = offering.send(
                "POST",
                "/x",
                "3\r\nabc\r\n0\r\n\r\n",
                "Upgrade: h2c",
                "Connection: Upgrade",
                "Transfer-Encoding: chunked");
        if (THROUGH_PAYARA) {
            assertThat(chunked.status()).isEqualTo(411);
        } else {
            assertThat(received(chunked).body()).isEqualTo("abc");
        }
        assertThat(client.send("TRACE", "/x", "").status()).isEqualTo(405);
    }

    @Test
    void responsesPassUnchanged() {
        gateway.serve(new Site().app(backend));
        String disposition = "attachment; filename=\"" + Message.utf8("é€.txt") + "\"";
        backend.answering(call -> call.reply(
                207,
                "\u00ff\u0000",
                "Content-Type: text/plain;charset=ISO-8859-1",
                "Content-Encoding: gzip",
                "Date: Sun, 06 Nov 1994 08:49:37 GMT",
                "Content-Disposition: " + disposition));
        Message response = client.get("/x");
        assertThat(response.status() + response.body()).isEqualTo("207\u00ff\u0000");
        assertThat(response.header("Content-Type")).isEqualTo("text/plain;charset=ISO-8859-1");
        assertThat(response.headers("Date")).hasSize(1);
        assertThat(response.header("Content-Encoding")).isEqualTo("gzip");
        assertThat(response.header("Content-Disposition")).isEqualTo(disposition);
        assertThat(response.lines()).noneMatch(line -> line.matches("(?i)(server|x-powered-by|x-frame-options):.*"));
        assertThat(client.send("HEAD", "/x", "").header("Content-Length")).isEqualTo("2");

        backend.answering(call -> call.reply(404, "its own page"));
        assertThat(client.get("/x").body()).isEqualTo("its own page");
        backend.answering(call -> call.reply(500, ""));
        assertThat(client.get("/x"))
                .matches(empty ->
                        empty.status() == 500 && empty.body().isEmpty() && empty.header("Content-Type") == null);
        backend.answering(call -> call.head(304, "ETag: \"a\""));
        assertThat(client.get("/x").header("ETag")).isEqualTo("\"a\"");
    }

    @Test
    void largeBodiesAtTheSameTimeKeepTheirOwnBytes() {
        backend.answering(call -> call.reply(200, call.request().body()));
        gateway.serve(new Site().app(backend));

        assertThat(Parallel.run(8, seed -> {
                    byte[] bytes = new byte[2 << 20];
                    new Random(seed).nextBytes(bytes);
                    String body = Base64.getEncoder().encodeToString(bytes);
                    Client own = seed % 2 == 0 ? gateway.client() : gateway.plainClient();
                    return own.send("PUT", "/", body).body().equals(body);
                }))
                .containsOnly(true);
    }

    @Test
    void hopByHopHeadersStayOnTheirConnection() {
        gateway.serve(new Site()
                .with("HeaderDelegationFilter", "DelegateToBackend=X-User:gateway")
                .app(backend.saying("ok", "Connection: X-Inner", "X-Inner: 1")));
        Message response = client.get("/x", "Connection: X-Hop, X-User", "X-Hop: 1", "TE: gzip", "Proxy: evil");
        assertThat(received(response).lines())
                .noneMatch(line -> line.matches("(?i)(x-hop|te|proxy|connection):.*"))
                .contains("X-User: gateway");
        assertThat(response.header("X-Inner")).isNull();
    }

    @Test
    void aFilterThatReadsAParameterLeavesTheBodyWhole() {
        gateway.serve(
                new Site().with("DelegationFilter", "Delegate=PARAM:who:X-Who").app(backend));
        String form = "text=" + "%C3%A9+".repeat(40_000) + "&who=Zo%C3%AB";
        Message request = received(client.post("/x", form));
        assertThat(request.header("X-Who")).isEqualTo(Message.utf8("Zoë"));
        assertThat(request.body().equals(form)).isTrue();
    }

    @Test
    void aRedirectIsRelayedWithItsBodyAndAMappedLocation() {
        gateway.serve(new Site().connector("App", "/shop/*", backend, "MappingType=pathinfo", "URIPrefix=/inner"));
        Map<String, String> locations = Map.of(
                "http://" + backend.address() + "/inner/a?b=1#c",
                client.origin() + "/shop/a?b=1#c",
                "/inner/a",
                "/shop/a",
                "/innermost",
                "/innermost",
                "next",
                "next",
                "https://example.org/inner/a",
                "https://example.org/inner/a");
        locations.forEach((sent, expected) -> {
            backend.answering(call -> call.reply(
                    302,
                    "moved",
                    "Location: " + sent,
                    "Set-Cookie: a=1; Path=/inner/x; Domain=127.0.0.1; SameSite=None"));
            Message response = client.get("/shop/p%20q");
            assertThat(response.status() + response.body() + response.location())
                    .isEqualTo("302moved" + expected);
            assertThat(response.header("Set-Cookie")).isEqualTo("a=1; Path=/shop/x; SameSite=None");
        });
        assertThat(backend.requests())
                .hasSize(locations.size())
                .allMatch(request -> request.target().equals("/inner/p%20q"));
        assertThat(client.get("/shop;Domain=example.org/x").header("Set-Cookie"))
                .isEqualTo("a=1; Path=/shop/x; SameSite=None");
    }

    @Test
    void autoRewriteCanBeSwitchedOffAndTheHostChosen() {
        String own = "http://" + backend.address() + "/a";
        gateway.serve(new Site()
                .connector(
                        "Off",
                        "/off/*",
                        backend.saying("ok", "Location: " + own),
                        "AutoRewrite=off",
                        "ProxyPolicy=mime-completion",
                        "AllowedMethods=ALL-HTTP,-DELETE")
                .connector("Named", "/named/*", backend, "HostName=inner.example")
                .connector("Kept", "/kept/*", backend, "HostName=ENV:HTTP_Host;"));
        Message response = client.get("/off/a.css");
        assertThat(response.location() + " " + response.header("Content-Type")).isEqualTo(own + " text/css");
        assertThat(backend.last().header("Host")).isEqualTo(backend.address());
        assertThat(client.send("DELETE", "/off/a", "").status()).isEqualTo(405);
        assertThat(received(client.get("/named/")).header("Host")).isEqualTo("inner.example");
        assertThat(received(client.get("/kept/")).header("Host")).isEqualTo("localhost:" + gateway.httpsPort);
    }

    @Test
    void assertedHeadersAreBelievedOnlyFromATrustedProxy() {
        gateway.serve(new Site()
                .filter("Who", "DelegationFilter", "/other/*", "Delegate=CONST:x:X-User")
                .with("HeaderDelegationFilter", "DelegateToBackend=X-Client:ENV:REMOTE_ADDR; ;ENV:REQUEST_SCHEME")
                .app(backend));
        String[] forged = {
            "X-Forwarded-For: 10.1.1.1, 10.2.2.2",
            "X_Forwarded_Proto: x",
            "X-Forwarded-Proto: https",
            "Forwarded: for=1",
            "isiwebsectoken: x",
            "X_User: root"
        };

        Message direct = received(gateway.plainClient().get("/x", forged));
        assertThat(direct.lines())
                .containsExactlyInAnyOrder(
                        "Host: " + backend.address(),
                        "X-Client: 127.0.0.1 http",
                        "X-Request-Id: " + direct.header("X-Request-Id"),
                        "X-Forwarded-For: 127.0.0.1",
                        "X-Forwarded-Proto: http",
                        "X-Forwarded-Host: localhost:" + gateway.httpPort,
                        "X-Forwarded-Port: " + gateway.httpPort);

        Message proxied =
                received(gateway.plainClient().from(Gateway.TRUSTED_PROXY).get("/x", forged));
        assertThat(proxied.header("X-Client")).isEqualTo("10.2.2.2 https");
        assertThat(proxied.header("X-Forwarded-For")).isEqualTo("10.1.1.1, 10.2.2.2, " + Gateway.TRUSTED_PROXY);
        assertThat(proxied.header("X_User")).isEqualTo("root");
    }

    @Test
    void limitsRefuseAtOnceAndLieAboveWhatPeopleSend() {
        gateway.serve(new Site().app(backend));
        assertThat(received(client.get("/x?" + "a".repeat(12_000), "Cookie: a=" + "b".repeat(20_000)))
                        .header("Cookie"))
                .hasSize(20_002);
        assertThat(client.get("/x?" + "a".repeat(17_000)).status()).isEqualTo(414);
        assertThat(client.get("/x", "X-Big: " + "a".repeat(33_000)).status()).isEqualTo(431);
        assertThat(client.get(
                                "/x",
                                IntStream.range(0, 160)
                                        .mapToObj(i -> "X-" + i + ": 1")
                                        .toArray(String[]::new))
                        .status())
                .isEqualTo(431);
        assertThat(client.send("POST", "/x", "0\r\n\r\n", "Transfer-Encoding: chunked", "Content-Length: 5")
                        .status())
                .isEqualTo(400);
        assertThat(backend.requests()).hasSize(1);
    }

    @Test
    void aModernClientGetsTheSameOverWhateverVersionIsOffered() throws Exception {
        gateway.serve(new Site().app(backend));
        HttpClient modern = HttpClient.newBuilder()
                .sslContext(gateway.authority.trustingContext(null))
                .build();
        HttpRequest upload = HttpRequest.newBuilder(URI.create(client.origin() + "/up"))
                .header("Cookie", "a=1; b=2")
                .POST(HttpRequest.BodyPublishers.ofInputStream(
                        () -> new ByteArrayInputStream("streamed".getBytes(UTF_8))))
                .build();
        assertThat(modern.send(upload, HttpResponse.BodyHandlers.ofString()).body())
                .isEqualTo("ok");
        assertThat(backend.last().body() + " " + backend.last().header("Cookie"))
                .isEqualTo("streamed a=1; b=2");
    }
}
