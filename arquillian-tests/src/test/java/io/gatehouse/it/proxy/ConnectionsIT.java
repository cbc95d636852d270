package io.gatehouse.it.proxy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.Test;

/** Pools, faults, balancing and TLS towards the back ends. */
class ConnectionsIT extends GatewayTest {

    @Test
    void aBackendThatIsDownGives502AndOneThatIsSlow504() {
        backend.answering(call -> letPass(20));
        gateway.serve(new Site()
                .servlet("Down", "HttpConnectorServlet", "/down/*", "InetAddress=127.0.0.1:" + Programs.freePort())
                .app(backend, "RequestTimeout=300"));
        Map.of("/down/", 502, "/slow", 504).forEach((path, status) -> {
            Message response = client.get(path);
            assertThat(response.status()).isEqualTo(status);
            assertThat(response.body())
                    .contains(response.header("X-Request-Id"))
                    .doesNotContain("127.0.0.1", "Exception");
            assertThat(log()).contains("Request " + response.header("X-Request-Id") + ": " + status);
        });
        assertThat(backend.requests()).hasSize(1);
    }

    @Test
    void connectionsAreReusedUnlessToldOtherwise() throws Exception {
        Backend closing = newBackend(0);
        Backend brief = newBackend(0);
        Backend shortLived = newBackend(0);
        gateway.serve(new Site()
                .app(backend)
                .connector("Closing", "/closing/*", closing, "KeepAlive=false")
                .connector("Brief", "/brief/*", brief, "KeepAlive.InactiveInterval=1")
                .connector("ShortLived", "/short/*", shortLived, "Transport.KeepAlive.LifeTime=1"));
        for (int round = 0; round < 2; round++) {
            Stream.of("/", "/closing/", "/brief/", "/short/")
                    .forEach(path -> List.of(1, 2)
                            .forEach(
                                    twice -> assertThat(client.get(path).body()).isEqualTo("ok")));
            letPass(round == 0 ? 1.1 : 0);
        }
        assertThat(backend.connectionCount()).isLessThanOrEqualTo(2);
        assertThat(closing.connectionCount()).isEqualTo(4);
        assertThat(List.of(brief.connectionCount(), shortLived.connectionCount()))
                .allMatch(count -> count >= 2);
    }

    @Test
    void aPooledConnectionThatTheBackendClosedIsNotUsed() throws IOException {
        gateway.serve(new Site().app(backend));
        received(client.get("/"));
        backend.dropConnections();
        assertThat(received(client.post("/pay", "amount=1")).body()).isEqualTo("amount=1");
    }

    @Test
    void onlyWhatIsSafeIsSentTwice() throws IOException {
        Backend second = newBackend(0);
        backend.answering(call -> call.socket().close());
        gateway.serve(new Site().app(backend, "InetAddress=" + backend.address() + " " + second.address()));
        assertThat(client.post("/pay", "amount=1").status()).isEqualTo(502);
        assertThat(client.post("/pay", "").status()).isEqualTo(502);
        assertThat(second.requests()).isEmpty();
        assertThat(client.get("/read").body()).isEqualTo("ok");
    }

    @Test
    void bytesBeyondAResponseNeverReachTheNextClient() {
        backend.answering(call -> call.write(
                "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nokHTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nforged"));
        gateway.serve(new Site().app(backend));
        assertThat(client.get("/1").body() + client.get("/2").body()).isEqualTo("okok");
        backend.answering(call -> call.write("HTTP/1.1 200 OK\r\nContent-Length: 2\r\nContent-Length: 3\r\n\r\nok!"));
        assertThat(client.get("/3").status()).isEqualTo(502);
    }

    @Test
    void failoverPassesOverADeadServerUntilItIsBack() throws IOException {
        int port = Programs.freePort();
        gateway.serve(new Site()
                .app(
                        backend.saying("standby"),
                        "InetAddress=127.0.0.1:" + port + " " + backend.address(),
                        "ResourceManager.RetryTimeout=1"));
        assertThat(client.post("/", "kept=1").body() + backend.last().body()).isEqualTo("standbykept=1");
        newBackend(port).saying("primary");
        await().until(() -> client.get("/").body().equals("primary"));
        assertThat(log()).containsOnlyOnce("127.0.0.1:" + port + " is down").contains("is up again");
        assertThat(client.get("/").body()).isEqualTo("primary");
    }

    @Test
    void balancingTakesTurnsWithinTheFirstHealthyGroup() throws IOException {
        Backend a = newBackend(0).saying("a");
        Backend b = newBackend(0).saying("b");
        gateway.serve(new Site()
                .app(
                        backend.saying("c"),
                        "InetAddress=" + a.address() + " " + b.address() + " | " + backend.address(),
                        "LoadBalancing=true"));
        Supplier<String> four =
                () -> Stream.generate(() -> client.get("/").body()).limit(4).collect(Collectors.joining());
        assertThat(four.get()).isIn("abab", "baba");
        a.close();
        assertThat(four.get()).isEqualTo("bbbb");
        b.close();
        assertThat(four.get()).isEqualTo("cccc");
    }

    @Test
    void aSessionSticksToItsServerWhileThatLives() throws IOException {
        Map<String, Backend> servers = Map.of("a", newBackend(0).saying("a"), "b", backend.saying("b"));
        String[] balanced = {"InetAddress=" + servers.get("a").address() + " " + backend.address(), "LoadBalancing=true"
        };
        gateway.serve(new Site()
                .session()
                .app(backend, balanced)
                .connector("Loose", "/loose/*", backend, Site.join(balanced, "LoadBalancing.SessionSticky=false")));
        String first = client.get("/").body();
        assertThat(gateway.client().get("/").body()).isNotEqualTo(first);
        assertThat(Stream.generate(() -> client.get("/").body()).limit(3)).containsOnly(first);
        assertThat(client.get("/loose/").body())
                .isNotEqualTo(client.get("/loose/").body());
        servers.get(first).close();
        assertThat(client.get("/").body()).isIn("a", "b").isNotEqualTo(first);
    }

    @Test
    void aHungBackendLeavesThreadsForAHealthyOneAndItsQueueIsServedLater() throws Exception {
        CountDownLatch release = new CountDownLatch(1);
        Backend hung = newBackend(0).answering(call -> {
            release.await();
            call.reply(200, call.request().target() + call.request().body());
        });
        gateway.serve(new Site().app(backend).connector("Hung", "/hung/*", hung));
        int count = Gateway.WORKER_THREADS * 2;
        CompletableFuture<List<String>> answers = CompletableFuture.supplyAsync(() -> Parallel.run(
                count,
                i -> gateway.plainClient()
                        .post("/hung/a%20" + i + "?q", "n=" + i)
                        .body()));
        await().until(() -> hung.requests().size() == Gateway.WORKER_THREADS / 2);
        letPass(0.3);
        received(client.get("/healthy"));
        assertThat(hung.requests()).hasSize(Gateway.WORKER_THREADS / 2);
        release.countDown();
        assertThat(answers.get())
                .isEqualTo(IntStream.range(0, count)
                        .mapToObj(i -> "/hung/a%20" + i + "?qn=" + i)
                        .toList());
    }

    @Test
    void backendCertificatesAreVerifiedUnlessSwitchedOffByName() throws Exception {
        TestIdentity authority = TestIdentity.authority("backend-authority", "EC");
        TestIdentity own = authority.issue("gateway");
        Backend secure =
                closedAfterwards(Backend.withTls(authority.trustingContext(authority.issue("localhost")), false));
        Backend mutual = closedAfterwards(
                        Backend.withTls(authority.trustingContext(authority.issue("localhost")), true))
                .answering(call -> call.reply(
                        200,
                        ((SSLSocket) call.socket()).getSession().getPeerPrincipal() + " "
                                + ((SSLSocket) call.socket()).getSession().getProtocol()));
        String trust = "SSLCACertificateFile=" + gateway.write("ca.pem", authority.certificatePem());
        String byName = "InetAddress=localhost:" + secure.port();
        String byAddress = "InetAddress=" + secure.address();
        gateway.serve(new Site()
                .servlet("Trusted", "HttpsConnectorServlet", "/trusted/*", byName, trust)
                .servlet("Unknown", "HttpsConnectorServlet", "/unknown/*", byName)
                .servlet("WrongName", "HttpsConnectorServlet", "/wrong-name/*", byAddress, trust)
                .servlet(
                        "AnyName",
                        "HttpsConnectorServlet",
                        "/any-name/*",
                        byAddress,
                        trust,
                        "SSLCheckPeerHostname=false")
                .servlet("Anyone", "HttpConnectorServlet", "/anyone/*", byAddress, "UseSSL=true", "SSLVerifyPeer=false")
                .servlet("NoKey", "HttpsConnectorServlet", "/no-key/*", "InetAddress=localhost:" + mutual.port(), trust)
                .servlet(
                        "Mutual",
                        "HttpsConnectorServlet",
                        "/mutual/*",
                        "InetAddress=localhost:" + mutual.port(),
                        trust,
                        "SSLProtocol=TLSv1.2",
                        "SSLClientCertificateFile=" + gateway.write("own.pem", own.certificatePem()),
                        "SSLClientKeyFile=" + gateway.write("own.key", own.keyPem())));
        Map.of("trusted", 200, "unknown", 502, "wrong-name", 502, "any-name", 200, "anyone", 200, "no-key", 502)
                .forEach((path, status) -> assertThat(
                                client.get("/" + path + "/").status())
                        .as(path)
                        .isEqualTo(status));
        assertThat(client.get("/mutual/").body()).isEqualTo("CN=gateway TLSv1.2");
        assertThat(client.post("/trusted/", "a".repeat(100_000)).body()).isEqualTo("ok");
    }
}
