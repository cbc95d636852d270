package io.gatehouse.edge.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Programs;
import io.gatehouse.testing.Rewritten;
import java.io.IOException;
import java.net.Socket;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class Http1Test extends EdgeTest {
    private static final String POST = "POST /a HTTP/1.1\r\nHost: a\r\n";
    private static final String LAST = get("/last", "Connection: close");

    static Stream<String> unclearRequests() {
        return Stream.of(
                POST + "Content-Length: 4\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
                POST + "Content-Length: 1\r\nContent-Length: 1\r\n\r\nx",
                POST + "Content-Length: +1\r\n\r\nx",
                POST + "Content-Length: 1, 1\r\n\r\nx",
                POST + "Content-Length : 1\r\n\r\nx",
                POST + "Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n",
                POST + "Transfer-Encoding:\r\n chunked\r\n\r\n0\r\n\r\n",
                POST + "Transfer-Encoding: \013chunked\r\n\r\n0\r\n\r\n",
                POST + "A: b\nContent-Length: 1\r\n\r\nx",
                POST + "A: b\rC: d\r\n\r\n",
                POST + "Host: b\r\n\r\n",
                POST + "No colon\r\n\r\n",
                POST + "Sec-WebSocket-Key1: 1\r\nSec-WebSocket-Key2: 2\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n1\nx\r\n0\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n1\r\nxy\r\n0\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n0x1\r\nx\r\n0\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n100000001\r\nx\r\n0\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n1;a\nb\r\nx\r\n0\r\n\r\n",
                "POST /a HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
                "GET /a HTTP/1.1\r\n\r\n",
                "GET  /a HTTP/1.1\r\nHost: a\r\n\r\n",
                "GET\t/a HTTP/1.1\r\nHost: a\r\n\r\n",
                "GET /a\r\n\r\n",
                "GET http://b/a HTTP/1.1\r\nHost: a\r\n\r\n");
    }

    @ParameterizedTest
    @MethodSource("unclearRequests")
    void whatParsersCouldDisagreeOnIsRefusedWithAllBehindIt(String request) throws IOException {
        start();
        assertThat(rest(send(request + LAST))).startsWith("HTTP/1.1 400 ").containsOnlyOnce("HTTP/1.1 ");
        assertThat(served).doesNotContain("/last");
    }

    @Test
    void headsHaveLimits() throws IOException {
        start();
        assertThat(rest(send(get("/" + "a".repeat(70_000))))).startsWith("HTTP/1.1 414 ");
        assertThat(rest(send(get("/", "A: " + "a".repeat(70_000))))).startsWith("HTTP/1.1 431 ");
        assertThat(rest(send(get("/", "A: a\r\n".repeat(1000) + "B: b")))).startsWith("HTTP/1.1 431 ");
        assertThat(rest(send("GET / HTTP/3.0\r\n\r\n"))).startsWith("HTTP/1.1 505 ");
    }

    /** Random requests, cut at random places, must come out as they went in and in their order. */
    @Test
    void pipelinedRequestsAreServedInTurnHoweverTheyAreCut() throws IOException {
        start();
        Random random = new Random(16);
        for (int round = 0; round < 40; round++) {
            StringBuilder sent = new StringBuilder();
            StringBuilder expected = new StringBuilder("(?s)");
            for (int i = 0; i < 5; i++) {
                String content = Rewritten.soup(
                        random, random.nextInt(6), "\r\n", "0", "GET / HTTP/1.1", "\u00ff", "x".repeat(300));
                sent.append(random.nextBoolean() ? "\r\n" : "")
                        .append("POST /")
                        .append(i)
                        .append(" HTTP/1.1\r\nHost: a\r\n")
                        .append(
                                random.nextBoolean() || content.isEmpty()
                                        ? "Content-Length: " + content.length() + "\r\n\r\n" + content
                                        : "transfer-encoding:\tChunked\r\n\r\n" + Integer.toHexString(content.length())
                                                + ";a=b\r\n" + content + "\r\n0\r\nA: b\r\n\r\n");
                expected.append("HTTP/1.1 200 .*?\r\n\r\n").append(Pattern.quote("POST /" + i + " " + content));
            }
            Socket socket = connect("127.0.0.1");
            sent.append(LAST);
            for (int at = 0, size; at < sent.length(); at += size) {
                size = Math.min(sent.length() - at, 1 + random.nextInt(round % 2 == 0 ? 9 : 900));
                send(socket, sent.substring(at, at + size));
            }
            assertThat(rest(socket)).matches(expected + "HTTP/1.1 200 .*GET /last ");
        }
    }

    @Test
    void aBodyIsAskedForOnlyIfItIsWantedAndSkippedIfItIsNot() throws IOException {
        start();
        assertThat(rest(send("POST /refuse HTTP/1.1\r\nHost: a\r\nExpect: 100-continue\r\nContent-Length: 2\r\n\r\n")))
                .startsWith("HTTP/1.1 403 ");
        Socket asked = send(POST + "Expect: 100-continue\r\nContent-Length: 2\r\n\r\n");
        assertThat(asked.getInputStream().readNBytes(25)).asString().isEqualTo("HTTP/1.1 100 Continue\r\n\r\n");
        assertThat(rest(send(asked, "ab" + LAST))).contains("POST /a ab");
        Socket skipped = send("POST /refuse HTTP/1.1\r\nHost: a\r\nContent-Length: 100000\r\n\r\n");
        assertThat(skipped.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 403");
        assertThat(rest(send(skipped, "x".repeat(100_000) + LAST))).endsWith("GET /last ");
        assertThat(rest(send("POST /refuse HTTP/1.1\r\nHost: a\r\nContent-Length: " + LARGE + "\r\n\r\n"
                        + "x".repeat(LARGE))))
                .startsWith("HTTP/1.1 403 ");
    }

    @Test
    void aClientThatStopsSendingStillGetsItsAnswerAndOneThatLeavesIsNoticed() throws IOException {
        start();
        Socket half = send("GET /a HTTP/1.0\r\n\r\n");
        half.shutdownOutput();
        assertThat(rest(half)).endsWith("GET /a ");
        Socket leaving = send(get("/wait"));
        await().until(() -> served.contains("/wait"));
        leaving.close();
        await().until(() -> gone.get() == 1);
    }

    @Test
    void drainingLetsRequestsFinishAndTakesNoNewOnes() throws Exception {
        start();
        Socket waiting = send(get("/wait"));
        Socket between = send(get("/a"));
        await().until(() -> served.size() == 2);
        CompletableFuture<Boolean> drained = CompletableFuture.supplyAsync(() -> server.drain(LONG));
        assertThat(rest(between)).endsWith("GET /a ");
        assertThat(Programs.isListening(port) || drained.isDone()).isFalse();
        release.countDown();
        assertThat(rest(waiting)).contains("Connection: close").endsWith("true");
        assertThat(drained.get()).isTrue();
    }
}
