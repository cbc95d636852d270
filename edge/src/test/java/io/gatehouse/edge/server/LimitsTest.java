package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class LimitsTest extends EdgeTest {
    private static final Duration SHORT = Duration.ofMillis(400);

    @Test
    void aSlowHeadAndAnIdleConnectionAreClosed() throws IOException {
        header = SHORT;
        idle = SHORT;
        start();
        List<Socket> all = List.of(send(""), send("GET / HT"), send(get("/a") + "GET / HT"), send(get("/a")));
        for (Socket socket : all) {
            assertThat(rest(socket)).matches("(?s)|HTTP/1.1 200 .*GET /a ");
        }
    }

    @Test
    void aBodyBelowTheLeastRateIsRefusedThoughItNeverPausesForLong() throws Exception {
        body = SHORT;
        leastRate = 1000;
        start();
        Socket dripping = send("POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 200\r\n\r\n");
        for (int i = 0; i < 200 && dripping.getInputStream().available() == 0; i++) {
            send(dripping, "x");
            Thread.sleep(50);
        }
        assertThat(rest(dripping)).startsWith("HTTP/1.1 408 ");
    }

    @Test
    void aClientThatDoesNotReadHoldsLittleAndIsDropped() throws IOException {
        body = Duration.ofSeconds(1);
        start();
        Socket silent = send(get("/large"));
        await().pollInterval(Duration.ofMillis(10)).until(() -> {
            assertThat(server.bufferedBytes()).isLessThan(400 << 10);
            return gone.get() == 1;
        });
        assertThat(rest(silent).length()).isLessThan(LARGE);
    }

    @Test
    void whenMemoryRunsOutItsHoldersAreClosedAndOthersServed() throws IOException {
        memory = 1 << 20;
        start();
        for (int i = 0; i < 60; i++) {
            send("GET / HTTP/1.1\r\nA: " + "a".repeat(60_000));
        }
        await().until(() -> server.connections() < 20 && server.connections() > 0 && server.bufferedBytes() <= memory);
        assertThat(rest(send(get("/a", "Connection: close")))).endsWith("GET /a ");
    }

    @Test
    void anAddressHasItsShareUnlessItIsATrustedProxy() throws IOException {
        perAddress = 2;
        start();
        for (String source : List.of("127.0.0.1", "127.0.0.1", "127.0.0.2", "127.0.0.2", "127.0.0.2", "127.0.0.3")) {
            send(connect(source), get("/wait"));
        }
        await().until(() -> served.size() == 6);
        assertThat(rest(send(get("/a")))).isEmpty();
    }

    @Test
    void idleConnectionsMakeRoomAndBusyOnesDoNot() throws IOException {
        connections = 3;
        start();
        Socket unused = send("");
        await().until(() -> server.connections() == 1);
        for (int count = 1; count <= 3; count++) {
            int expected = count;
            send(get("/wait"));
            await().until(() -> served.size() == expected);
        }
        assertThat(rest(unused)).isEmpty();
        assertThat(rest(send(get("/a")))).isEmpty();
        assertThat(gone).hasValue(0);
    }

    @Test
    void onlyATrustedProxyNamesTheClientAndItMust() throws IOException {
        start(new Listener(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), Optional.empty(), true));
        String request = get("/peer", "Connection: close");
        String version1 = "PROXY TCP6 2001:db8::1 ::1 4711 443\r\n";
        String version2 = new String(
                HexFormat.of().parseHex("0d0a0d0a000d0a515549540a2111000ccb0071077f00000100070050"), ISO_8859_1);
        assertThat(rest(send(connect("127.0.0.2"), version1 + request))).endsWith("2001:db8:0:0:0:0:0:1 4711");
        assertThat(rest(send(connect("127.0.0.2"), version2 + request))).endsWith("203.0.113.7 7");
        assertThat(rest(send(connect("127.0.0.2"), request))).isEmpty();
        assertThat(rest(send(version1 + request))).startsWith("HTTP/1.1 400 ");
        assertThat(rest(send(request))).contains("\r\n\r\n127.0.0.1 ");
    }

    @Test
    void itListensOnIpv6() throws IOException {
        try {
            start(new Listener(new InetSocketAddress(InetAddress.getAllByName("::1")[0], 0), Optional.empty(), false));
        } catch (IOException e) {
            abort("This machine has no IPv6 loopback.");
        }
        assertThat(rest(send(connect("::1"), get("/peer", "Connection: close"))))
                .contains("\r\n\r\n0:0:0:0:0:0:0:1 ");
    }
}
