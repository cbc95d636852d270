package io.gatehouse.it.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Parallel;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bodies that flow, event streams and WebSockets. */
class StreamsIT extends GatewayTest {
    private static final String CHUNKED = "Transfer-Encoding: chunked";
    private static final String EVENTS = "Content-Type: text/event-stream";
    private static final String[] UPGRADE = Client.webSocketUpgrade();
    private static final String FRAME = "\u0081\u0002hi";

    private final BlockingQueue<String> events = new LinkedBlockingQueue<>();

    private void streamEvents(String contentType) {
        backend.answering(call -> {
            call.head(200, contentType, CHUNKED);
            for (String event = events.take(); !event.equals("break"); event = events.take()) {
                call.chunk(event);
            }
            call.socket().close();
        });
    }

    private Site echoingSockets(Site site, String... parameters) {
        backend.answering(call -> {
            if (call.request().header("Upgrade") == null) {
                call.reply(200, "ok");
            } else {
                call.acceptWebSocket("Sec-WebSocket-Protocol: chat");
                call.in().transferTo(call.socket().getOutputStream());
                events.add("closed");
            }
        });
        return site.servlet("App", "WebSocketServlet", "/*", Site.join(parameters, "InetAddress=" + backend.address()));
    }

    private static void assertEchoes(Client.Open socket, String bytes) throws Exception {
        CompletableFuture<String> echo = CompletableFuture.supplyAsync(() -> Parallel.run(
                        1, any -> Message.readExactly(socket.in(), bytes.length()))
                .get(0));
        socket.socket().getOutputStream().write(bytes.getBytes(ISO_8859_1));
        assertThat(echo.get().equals(bytes)).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {EVENTS, "Content-Type: application/x-ndjson"})
    void smallWritesArriveAsTheyCome(String contentType) throws IOException {
        streamEvents(contentType);
        gateway.serve(new Site().app(backend));
        events.add("first");
        try (Client.Open stream = client.open("GET", "/", "")) {
            assertThat(Message.readChunk(stream.in())).isEqualTo("first");
            events.add("second");
            assertThat(Message.readChunk(stream.in())).isEqualTo("second");
            events.add("");
            assertThat(Message.readChunk(stream.in())).isEmpty();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {EVENTS, "Content-Type: text/plain"})
    void aReplyCutShortNeverLooksComplete(String contentType) throws IOException {
        streamEvents(contentType);
        gateway.serve(new Site().app(backend));
        for (Client each : List.of(client, gateway.plainClient())) {
            events.add("part");
            try (Client.Open stream = each.open("GET", "/", "")) {
                assertThat(Message.readChunk(stream.in())).isEqualTo("part");
                events.add("break");
                assertThatThrownBy(() -> Message.readChunk(stream.in()))
                        .isInstanceOf(IOException.class)
                        .isNotInstanceOf(SocketTimeoutException.class);
            }
        }
    }

    @Test
    void aReplyShorterThanItsLengthBreaksTheConnectionInAnyVersion() {
        backend.answering(call -> {
            call.head(200, call.request().target().equals("/length") ? "Content-Length: 100000" : CHUNKED);
            call.chunk("x".repeat(50_000));
            call.socket().close();
        });
        gateway.serve(new Site().app(backend));
        HttpClient modern = HttpClient.newBuilder()
                .sslContext(gateway.authority.trustingContext(null))
                .build();
        for (String path : List.of("/length", "/chunks")) {
            assertThatThrownBy(() -> modern.send(
                            HttpRequest.newBuilder(URI.create(client.origin() + path))
                                    .build(),
                            HttpResponse.BodyHandlers.discarding()))
                    .isInstanceOf(IOException.class);
        }
    }

    @Test
    void anUploadFlowsBeforeItEndsAndOneCutShortNeverLooksComplete() throws Exception {
        backend.answering(call -> {
            events.add(Message.readChunk(call.in()));
            try {
                events.add("then " + Message.readChunk(call.in()));
            } catch (IOException e) {
                events.add("broken");
            }
        });
        gateway.serve(new Site().app(backend));
        try (Socket upload =
                gateway.plainClient().begin("PUT", "/", "5\r\nfirst\r\n", CHUNKED, "X-Read-Body-Yourself: yes")) {
            assertThat(events.poll(10, TimeUnit.SECONDS)).isEqualTo("first");
        }
        assertThat(events.poll(10, TimeUnit.SECONDS)).isEqualTo("broken");
    }

    @Test
    void aQuietEventStreamHasAnIdleLimitOfItsOwn() throws Exception {
        streamEvents(EVENTS);
        gateway.serve(new Site().app(backend, "RequestTimeout=200", "StreamIdleTimeout=2"));
        try (Client.Open stream = client.open("GET", "/", "")) {
            letPass(0.7);
            events.add("late");
            assertThat(Message.readChunk(stream.in())).isEqualTo("late");
            assertThatThrownBy(() -> Message.readChunk(stream.in()))
                    .isInstanceOf(IOException.class)
                    .isNotInstanceOf(SocketTimeoutException.class);
        }
    }

    @Test
    void moreIdleStreamsThanWorkerThreadsLeaveTheGatewayFree() throws Exception {
        Backend quiet = newBackend(0).answering(call -> call.head(200, EVENTS, CHUNKED));
        gateway.serve(echoingSockets(new Site().connector("Events", "/events/*", quiet)));
        List<Client.Open> open = new ArrayList<>();
        for (int i = 0; i < Gateway.WORKER_THREADS + 8; i++) {
            open.add(gateway.plainClient().open("GET", "/events/", ""));
            open.add(gateway.plainClient().open("GET", "/socket", "", UPGRADE));
        }
        received(client.get("/"));
        assertEchoes(open.get(1), FRAME);
        for (Client.Open each : open) {
            each.close();
        }
    }

    @Test
    void aWebSocketCarriesBytesBothWaysAndSurvivesAReload() throws Exception {
        gateway.serve(echoingSockets(new Site()));
        for (Client each : List.of(client, gateway.plainClient())) {
            try (Client.Open socket = each.open("GET", "/socket?room=1", "", UPGRADE)) {
                assertThat(socket.head().status() + socket.head().header("Sec-WebSocket-Protocol"))
                        .isEqualTo("101chat");
                assertThat(socket.head().headers("Upgrade")).containsExactly("websocket");
                assertEchoes(socket, FRAME.repeat(200_000));
                gateway.serve(echoingSockets(
                        new Site(), "RequestTimeout=" + (10_000 + each.origin().length())));
                assertEchoes(socket, FRAME);
            }
            assertThat(events.poll(10, TimeUnit.SECONDS)).isEqualTo("closed");
        }
    }

    @Test
    void aConnectorOpensNoTunnelThatIsNotAllowed() {
        gateway.serve(new Site().app(backend, "AllowedUpgrades=none"));
        assertThat(received(client.get("/socket", UPGRADE)).header("Upgrade")).isNull();
    }

    @Test
    void logoutClosesAWebSocket() throws Exception {
        gateway.serve(echoingSockets(new Site().session().login()));
        assertThat(client.get("/socket", UPGRADE).status()).isEqualTo(401);
        client.loggedInAs(gateway.newUser());
        try (Client.Open socket = client.open("GET", "/socket", "", UPGRADE)) {
            assertEchoes(socket, FRAME);
            client.get("/?logout");
            assertThat(Message.readExactly(socket.in(), 4)).isEqualTo("\u0088\u0002\u0003\u00f0");
            assertThat(events.poll(10, TimeUnit.SECONDS)).isEqualTo("closed");
        }
    }

    @Test
    void trafficOnAWebSocketKeepsItsSessionAlive() throws Exception {
        gateway.serve(echoingSockets(new Site().session("MaxInactiveInterval=2").login(), "UpdateSessionInterval=1"));
        client.loggedInAs(gateway.newUser());
        try (Client.Open socket = client.open("GET", "/socket", "", UPGRADE)) {
            for (int i = 0; i < 14; i++) {
                assertEchoes(socket, FRAME);
                letPass(0.25);
            }
            received(client.get("/"));
        }
    }
}
