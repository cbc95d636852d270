package io.gatehouse.it.frontdoor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What only listeners of our own can pass on unchanged, or refuse. */
class FaithfulnessIT extends GatewayTest {
    @BeforeEach
    void needsOurs() {
        assumeOwnListeners();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/app/j_security_check",
                "/META-INF/maven/x.pom",
                "/WEB-INF/web.xml",
                "/q?",
                "/faces/x.xhtml",
                "/a;jsessionid=1/b;c=2"
            })
    void noPathIsTheContainers(String target) {
        gateway.serve(new Site().app(backend));
        assertThat(received(client.post(target, "j_username=a")).target()).isEqualTo(target);
    }

    @Test
    void aRequestWithTwoLengthsEndsItsConnection() throws IOException {
        gateway.serve(new Site().app(backend));
        try (Client.Open open = client.open(
                "POST",
                "/",
                "0\r\n\r\nGET /second HTTP/1.1\r\nHost: localhost\r\n\r\n",
                "Content-Length: 4",
                "Transfer-Encoding: chunked")) {
            assertThat(open.head().status()).isEqualTo(400);
            assertThat(new String(open.in().readAllBytes(), UTF_8))
                    .contains("ambiguous")
                    .doesNotContain("HTTP/1.1");
        }
        assertThat(backend.requests()).isEmpty();
    }

    @Test
    void headAndThePhraseArriveAsTheyWere() {
        backend.answering(
                call -> call.write("HTTP/1.1 422 Unprocessable Entity\r\nTransfer-Encoding: chunked\r\n\r\n"));
        gateway.serve(new Site().app(backend));
        Message head = client.send("HEAD", "/", "");
        assertThat(head.startLine()).isEqualTo("HTTP/1.1 422 Unprocessable Entity");
        assertThat(head.header("Content-Length")).isNull();
    }

    @Test
    void theHeadOfASilentReplyArrivesAndALeavingClientCancelsIt() throws IOException {
        CountDownLatch closed = new CountDownLatch(2);
        backend.answering(call -> {
            if (call.request().target().equals("/head")) {
                call.head(200, "Transfer-Encoding: chunked", "X-Early: yes");
            }
            if (call.in().read() < 0) {
                closed.countDown();
            }
        });
        gateway.serve(new Site().app(backend));
        try (Client.Open open = client.open("GET", "/head", "");
                Socket poll = gateway.plainClient().begin("GET", "/poll", "")) {
            assertThat(open.head().header("X-Early")).isEqualTo("yes");
            await().until(() -> backend.requests().size() == 2 && poll.isConnected());
        }
        await().atMost(Duration.ofSeconds(5)).until(() -> closed.getCount() == 0);
        assertThat(log()).doesNotContain(backend.address() + " is down");
    }

    @Test
    void interimRepliesAndTrailersPass() throws IOException {
        backend.answering(call -> call.write("""
                HTTP/1.1 103 Early Hints
                Link: </a.css>; rel=preload
                Set-Cookie: a=1

                HTTP/1.1 200 OK
                Transfer-Encoding: chunked
                Trailer: X-Sum

                2
                ok
                0
                X-Sum: 7
                Set-Cookie: b=2

                """.replace("\n", "\r\n")));
        gateway.serve(new Site().app(backend));
        try (Client.Open open = client.open("GET", "/", "", "TE: trailers", "Connection: TE, close")) {
            assertThat(open.head().lines()).containsExactly("Link: </a.css>; rel=preload");
            assertThat(new String(open.in().readAllBytes(), UTF_8))
                    .startsWith("HTTP/1.1 200 OK")
                    .contains("Trailer: X-Sum")
                    .endsWith("ok\r\n0\r\nX-Sum: 7\r\n\r\n");
        }
        assertThat(backend.last().header("TE")).isEqualTo("trailers");
        try (Client.Open open = client.open("GET", "/", "", "Connection: close")) {
            assertThat(new String(open.in().readAllBytes(), UTF_8)).doesNotContain("X-Sum");
        }
    }

    @Test
    void anyConnectorTunnelsTheProtocolsThatItAllows() throws IOException {
        backend.answering(call -> {
            String protocol = call.request().header("Upgrade");
            if (protocol == null) {
                call.reply(200, "ok");
                return;
            }
            call.head(101, "Upgrade: " + protocol, "Connection: Upgrade");
            call.in().transferTo(call.socket().getOutputStream());
        });
        gateway.serve(new Site()
                .connector("Raw", "/raw", backend, "AllowedUpgrades=tcp")
                .app(backend));
        for (String[] way :
                List.of(new String[] {"POST", "/raw", "{}", "tcp"}, new String[] {"GET", "/", "", "websocket"})) {
            try (Client.Open open = client.open(way[0], way[1], way[2], "Upgrade: " + way[3], "Connection: Upgrade")) {
                assertThat(open.head().header("Upgrade")).isEqualTo(way[3]);
                open.socket().getOutputStream().write("any bytes".getBytes(UTF_8));
                assertThat(Message.readExactly(open.in(), 9)).isEqualTo("any bytes");
            }
        }
        assertThat(received(client.get("/", "Upgrade: tcp", "Connection: Upgrade"))
                        .header("Upgrade"))
                .isNull();
        assertThat(received(client.get("/raw", Client.webSocketUpgrade())).header("Upgrade"))
                .isNull();
    }

    @Test
    void doubledSlashesAndBackslashesPassWhereBothReadingsAgree() {
        gateway.serve(new Site()
                .tracer("inner", "/keep/admin/*")
                .connector("Keep", "/keep/*", backend, "MergeSlashes=false", "AllowEncodedBackslashes=true")
                .app(backend));
        Stream.of("/keep/a//b", "/keep/DOMAIN%5Cuser", "/keep/admin/a//b%5Cc")
                .forEach(path -> assertThat(received(client.get(path)).target()).isEqualTo(path));
        Stream.of("/keep//admin/x", "/keep/admin%5Cx", "/keep/a%5C..%5Cadmin/x", "/keep/a\\b", "/other%5Cx")
                .forEach(path -> assertThat(client.get(path).status()).as(path).isEqualTo(400));
        assertThat(received(client.get("//other//a")).target()).isEqualTo("/other/a");
    }

    @Test
    void anUnusualMethodPassesOnceTheContextAllowsIt() {
        Site site = new Site().app(backend, "AllowedMethods=GET, MKCALENDAR, QUERY");
        gateway.serve(site);
        assertThat(client.send("QUERY", "/", "q").status()).isEqualTo(405);
        assertThat(log()).contains("the context answers MKCALENDAR, QUERY with 405 first");
        gateway.serve(
                site.raw(
                        "<context-param><param-name>allowedMethods</param-name><param-value>ALL-HTTP MKCALENDAR QUERY</param-value></context-param>"));
        assertThat(received(client.send("QUERY", "/", "q")).body()).isEqualTo("q");
    }

    @Test
    void aStalledUploadGets408() throws IOException {
        gateway.serve(new Site().app(backend));
        try (Client.Open open = client.open("POST", "/", "some", "Content-Length: 100")) {
            assertThat(open.head().status()).isEqualTo(408);
        }
    }

    @Test
    void aSlowClientGetsEveryByteOfADownloadWithoutHoldingAThread() throws IOException {
        String body = "0123456789abcdef".repeat(1 << 18);
        backend.answering(call -> call.reply(200, call.request().target().equals("/large") ? body : "ok"));
        gateway.serve(new Site().app(backend));
        List<Client.Open> downloads = new ArrayList<>();
        try {
            for (int i = 0; i < Gateway.WORKER_THREADS; i++) {
                downloads.add(gateway.plainClient().open("GET", "/large", ""));
            }
            assertThat(client.get("/").body()).isEqualTo("ok");
            assertThat(Message.readExactly(downloads.get(downloads.size() - 1).in(), body.length())
                            .equals(body))
                    .isTrue();
        } finally {
            for (Client.Open download : downloads) {
                download.close();
            }
        }
    }

    @Test
    void theContainersListenerIsNoWayAround() {
        gateway.serve(new Site().app(backend));
        Client direct = new Client(gateway.consolePort, null);
        assertThat(direct.get("/").status()).isEqualTo(404);
        assertThat(direct.get("/_gatehouse/admin/login.xhtml", "X-Gatehouse-Console: guess 127.0.0.1")
                        .status())
                .isEqualTo(404);
        assertThat(gateway.adminClient()
                        .get("/_gatehouse/admin/../../token-example/")
                        .status())
                .isEqualTo(400);
        assertThat(backend.requests()).isEmpty();
    }
}
