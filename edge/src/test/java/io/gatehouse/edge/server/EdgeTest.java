package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.netty.util.LeakPresenceDetector;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;

/** A server on loopback that echoes what it has understood. No test may leave a buffer, a byte of budget or a thread behind. */
abstract class EdgeTest {
    static final Duration LONG = Duration.ofSeconds(30);
    static final int LARGE = 8 << 20;

    final List<String> served = new CopyOnWriteArrayList<>();
    final AtomicInteger gone = new AtomicInteger();
    final CountDownLatch release = new CountDownLatch(1);
    private final List<Socket> sockets = new ArrayList<>();
    int connections = 100;
    int perAddress = 100;
    Duration header = LONG;
    Duration idle = LONG;
    Duration body = LONG;
    int leastRate;
    long memory = 64 << 20;
    EdgeServer server;
    int port;

    void start() throws IOException {
        start(new Listener(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), Optional.empty(), false));
    }

    void start(Listener listener) throws IOException {
        server = new EdgeServer(
                "test",
                new Limits(
                        connections,
                        perAddress,
                        header,
                        idle,
                        body,
                        leastRate,
                        100,
                        500,
                        8,
                        200,
                        memory,
                        Cidr.parseList("127.0.0.2")),
                this::answer);
        port = server.listen(listener);
    }

    private void answer(ServerExchange exchange) {
        RequestHead request = exchange.request();
        exchange.onClientGone(gone::incrementAndGet);
        try {
            if (request.fault().isPresent()) {
                throw request.fault().get();
            }
            served.add(request.target());
            byte[] answer = switch (request.target()) {
                case "/large" -> new byte[LARGE];
                case "/peer" ->
                    (exchange.peer().address() + " " + exchange.peer().port()).getBytes(UTF_8);
                case "/refuse" -> throw new Refusal(403, "No.");
                case "/wait" ->
                    String.valueOf(release.await(30, TimeUnit.SECONDS)).getBytes(UTF_8);
                default ->
                    (request.method() + " " + request.target() + " "
                                    + new String(
                                            new RequestBody(exchange::requestBody, request.length())
                                                    .stream().readAllBytes(),
                                            ISO_8859_1))
                            .getBytes(ISO_8859_1);
            };
            Headers headers = new Headers();
            headers.add("Content-Length", String.valueOf(answer.length));
            exchange.respond(new ServerExchange.ResponseHead(200, "", headers));
            exchange.responseBody().write(answer);
            exchange.finish(new Headers());
        } catch (Refusal refusal) {
            exchange.refuse(refusal);
        } catch (IOException | InterruptedException e) {
            exchange.abort();
        }
    }

    Socket connect(String source) throws IOException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setReceiveBufferSize(16 << 10);
        socket.setTcpNoDelay(true);
        socket.setSoTimeout(20_000);
        socket.bind(new InetSocketAddress(source, 0));
        socket.connect(new InetSocketAddress(source.contains(":") ? source : "127.0.0.1", port));
        return socket;
    }

    Socket send(String bytes) throws IOException {
        return send(connect("127.0.0.1"), bytes);
    }

    static Socket send(Socket socket, String bytes) throws IOException {
        socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        return socket;
    }

    static String get(String target, String... headers) {
        return "GET " + target + " HTTP/1.1\r\nHost: a\r\n"
                + Stream.of(headers).map(line -> line + "\r\n").collect(Collectors.joining()) + "\r\n";
    }

    /** All that comes until the server closes or resets the connection. */
    static String rest(Socket socket) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        try {
            socket.getInputStream().transferTo(all);
        } catch (SocketException reset) {
            return all.toString(ISO_8859_1);
        }
        return all.toString(ISO_8859_1);
    }

    @AfterEach
    void leaveNothing() throws IOException {
        release.countDown();
        for (Socket socket : sockets) {
            socket.close();
        }
        try {
            await().untilAsserted(() ->
                    assertThat(server.connections() + server.bufferedBytes()).isZero());
        } finally {
            server.close();
        }
        await().until(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("gatehouse-")));
        LeakPresenceDetector.check();
    }
}
