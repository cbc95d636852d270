package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.keybox.Credential;
import io.gatehouse.testing.TestIdentity;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class Http2Test extends EdgeTest {
    private static final int HEADERS = 1;
    private static final int RESET = 3;
    private static final int GO_AWAY = 7;
    private static final int CONTINUATION = 9;
    private static final int WHOLE_REQUEST = 5;

    private final TestIdentity authority = TestIdentity.authority("authority", "EC");

    private final List<ServerTls> contexts = new ArrayList<>();

    private record Frame(int type, int stream, String payload) {}

    @AfterEach
    void closeContexts() {
        contexts.forEach(ServerTls::close);
    }

    private static String frame(int type, int flags, int stream, String payload) {
        return new String(
                        ByteBuffer.allocate(9)
                                .putInt(payload.length() << 8 | type)
                                .put((byte) flags)
                                .putInt(stream)
                                .array(),
                        ISO_8859_1)
                + payload;
    }

    /** Names and values in turn, as literals. */
    private static String fields(String... texts) {
        StringBuilder block = new StringBuilder();
        for (int i = 0; i < texts.length; i++) {
            block.append(i % 2 == 0 ? "\0" : "")
                    .append((char) texts[i].length())
                    .append(texts[i]);
        }
        return block.toString();
    }

    private static String request(int stream, String host, String path, String... more) {
        return frame(
                HEADERS,
                WHOLE_REQUEST,
                stream,
                fields(":method", "GET", ":scheme", "https", ":authority", host, ":path", path) + fields(more));
    }

    /** The connection's window is made wide; each stream's stays at 64 KB. */
    private static Socket greet(Socket socket) throws IOException {
        return send(socket, "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n" + frame(4, 0, 0, "") + frame(8, 0, 0, "\1\0\0\0"));
    }

    private static Frame readUntil(Socket socket, Predicate<Frame> wanted) throws IOException {
        DataInputStream in = new DataInputStream(socket.getInputStream());
        while (true) {
            int lengthAndType = in.readInt();
            in.readByte();
            Frame frame = new Frame(
                    lengthAndType & 0xff, in.readInt(), new String(in.readNBytes(lengthAndType >>> 8), ISO_8859_1));
            if (wanted.test(frame)) {
                return frame;
            }
        }
    }

    private static String bodyOf(Socket socket, int stream) throws IOException {
        return readUntil(socket, frame -> frame.stream == stream && (frame.type == 0 || frame.type == RESET)).payload;
    }

    private void startTls() throws IOException {
        TestIdentity own = authority.issue("localhost");
        Credential credential = new Credential(own.key(), own.chain());
        ServerTls usual = new ServerTls(credential, TlsRules.USUAL);
        ServerTls asking = new ServerTls(credential, TlsRules.USUAL.asking(authority.chain()));
        contexts.addAll(List.of(usual, asking));
        start(new Listener(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                Optional.of(host -> host.equals("strict.example") ? asking : usual),
                false));
    }

    @Test
    void theJdksClientSendsAndGetsLargeBodies() throws Exception {
        startTls();
        HttpClient client = HttpClient.newBuilder()
                .sslContext(authority.trustingContext(null))
                .build();
        String content = "0123456789".repeat(500_000);
        HttpResponse<String> response = client.send(
                HttpRequest.newBuilder(URI.create("https://localhost:" + port + "/a?b"))
                        .PUT(HttpRequest.BodyPublishers.ofString(content))
                        .build(),
                HttpResponse.BodyHandlers.ofString());
        assertThat(response.version()).isEqualTo(HttpClient.Version.HTTP_2);
        assertThat(response.body().equals("PUT /a?b " + content)).isTrue();
        assertThat(server.drain(LONG)).isTrue();
    }

    @Test
    void aSharedConnectionServesOnlyHostsWithItsRules() throws IOException {
        startTls();
        SSLSocket socket = (SSLSocket) authority
                .trustingContext(null)
                .getSocketFactory()
                .createSocket(connect("127.0.0.1"), "localhost", port, true);
        SSLParameters parameters = socket.getSSLParameters();
        parameters.setServerNames(List.of(new SNIHostName("one.example")));
        parameters.setApplicationProtocols(new String[] {"h2"});
        socket.setSSLParameters(parameters);
        assertThat(bodyOf(send(greet(socket), request(1, "two.example", "/a")), 1))
                .isEqualTo("GET /a ");
        assertThat(bodyOf(send(socket, request(3, "Strict.Example:443", "/b")), 3))
                .contains("other TLS settings");
    }

    @Test
    void aStreamThatIsNotReadHoldsUpNoOtherAndCompletesLater() throws IOException {
        start();
        Socket socket = send(greet(connect("127.0.0.1")), request(1, "a", "/large"));
        AtomicInteger received = new AtomicInteger();
        readUntil(socket, frame -> frame.type == 0 && received.addAndGet(frame.payload.length()) == 65_535);
        assertThat(bodyOf(send(socket, request(3, "a", "/b")), 3)).isEqualTo("GET /b ");
        readUntil(
                send(socket, frame(8, 0, 1, "\1\0\0\0")),
                frame -> frame.type == 0 && received.addAndGet(frame.payload.length()) == LARGE);
    }

    @Test
    void whatHttp1CouldReadDifferentlyIsRefused() throws IOException {
        start();
        Socket socket = greet(connect("127.0.0.1"));
        assertThat(bodyOf(send(socket, request(1, "a", "/1", "host", "b")), 1)).contains("two different hosts");
        assertThat(bodyOf(
                        send(
                                socket,
                                frame(
                                        HEADERS,
                                        WHOLE_REQUEST,
                                        3,
                                        fields(
                                                ":method",
                                                "GET / HTTP/1.1",
                                                ":scheme",
                                                "https",
                                                ":authority",
                                                "a",
                                                ":path",
                                                "/"))),
                        3))
                .contains("method");
        assertThat(bodyOf(send(socket, request(5, "a", "/5", "transfer-encoding", "chunked")), 5))
                .as("a protocol error")
                .isEqualTo("\0\0\0\1");
        assertThat(bodyOf(send(socket, request(7, "a", "/7", "content-length", "5")), 7))
                .isEqualTo("\0\0\0\1");
        assertThat(served).isEmpty();
    }

    @Test
    void hundredsOfResetsCancelTheirRequestsAndAFloodEndsTheConnection() throws IOException {
        start();
        List<String> logged = new CopyOnWriteArrayList<>();
        Logger logger = Logger.getLogger("io.gatehouse.edge");
        Handler handler = new Handler() {
            @Override
            public void publish(LogRecord entry) {
                logged.add(entry.getMessage());
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        };
        logger.addHandler(handler);
        Socket socket = send(greet(connect("127.0.0.1")), request(1, "a", "/wait"));
        await().until(() -> served.size() == 1);
        send(socket, frame(RESET, 0, 1, "\0\0\0\10"));
        await().until(() -> gone.get() == 1);
        assertThat(bodyOf(send(socket, cancelled(3, 400) + request(803, "a", "/b")), 803))
                .isEqualTo("GET /b ");
        assertThat(readUntil(send(socket, cancelled(805, 2000)), frame -> frame.type == GO_AWAY).payload)
                .as("ENHANCE_YOUR_CALM")
                .matches("(?s).{7}\13.*");
        await().until(() -> logged.toString().contains("gatehouse.http2-max-resets"));
        logger.removeHandler(handler);
    }

    private static String cancelled(int first, int count) {
        return IntStream.range(0, count)
                .mapToObj(i -> request(first + 2 * i, "a", "/a") + frame(RESET, 0, first + 2 * i, "\0\0\0\10"))
                .collect(Collectors.joining());
    }

    @Test
    void endlessContinuationsAndTooManyStreamsAreRefused() throws IOException {
        start();
        Socket endless = send(
                greet(connect("127.0.0.1")),
                frame(HEADERS, 0, 1, fields(":method", "GET"))
                        + frame(CONTINUATION, 0, 1, fields("a", "b")).repeat(9));
        readUntil(endless, frame -> frame.type == GO_AWAY);
        // The limit holds once the client has acknowledged the server's settings.
        Socket many = send(
                greet(connect("127.0.0.1")),
                frame(4, 1, 0, "")
                        + IntStream.range(0, 101)
                                .mapToObj(i -> request(1 + 2 * i, "a", "/wait"))
                                .collect(Collectors.joining()));
        assertThat(readUntil(many, frame -> frame.type == RESET).stream).isEqualTo(201);
    }
}
