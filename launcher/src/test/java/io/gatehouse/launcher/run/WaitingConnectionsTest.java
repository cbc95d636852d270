package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import javax.net.ssl.SSLContext;
import org.glassfish.grizzly.http.server.HttpHandler;
import org.glassfish.grizzly.http.server.HttpServer;
import org.glassfish.grizzly.http.server.NetworkListener;
import org.glassfish.grizzly.http.server.Request;
import org.glassfish.grizzly.http.server.Response;
import org.glassfish.grizzly.ssl.SSLEngineConfigurator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** On a bare Grizzly listener, with a small account and a clock of its own. No request's body is read. */
class WaitingConnectionsTest {
    private static final int ACCOUNT_KB = 512;
    private static final String HEAD = "GET / HTTP/1.1\r\nHost: localhost\r\n";
    private static final String GET = HEAD + "\r\n";
    private static final String POST = "POST / HTTP/1.1\r\nHost: localhost\r\n";

    private final HttpServer server = new HttpServer();
    private final NetworkListener listener = new NetworkListener("test", "127.0.0.1", 0);
    private final NetworkListener secure = new NetworkListener("secure", "127.0.0.1", 0);
    private final List<Socket> sockets = new ArrayList<>();
    private final AtomicLong now = new AtomicLong();
    private final Semaphore clockReadings = new Semaphore(0);
    private final Semaphore slowBegun = new Semaphore(0);
    private final Semaphore slowMayEnd = new Semaphore(0);

    @BeforeEach
    void start() throws IOException, NoSuchAlgorithmException {
        secure.setSecure(true);
        secure.setSSLEngineConfig(new SSLEngineConfigurator(SSLContext.getDefault(), false, false, false));
        for (NetworkListener each : List.of(listener, secure)) {
            each.getTransport().setSelectorRunnersCount(1);
            server.addListener(each);
        }
        server.getServerConfiguration().addHttpHandler(new HttpHandler() {
            @Override
            public void service(Request request, Response response) {
                if (request.getRequestURI().equals("/slow")) {
                    slowBegun.release();
                    slowMayEnd.acquireUninterruptibly();
                }
                response.setStatus(204);
            }
        });
        server.start();
        WaitingConnections waiting = new WaitingConnections(ACCOUNT_KB << 10, Duration.ofSeconds(60), () -> {
            long time = now.get();
            clockReadings.release();
            return time;
        });
        ConnectionWatch.install(listener.getFilterChain(), waiting);
        ConnectionWatch.install(secure.getFilterChain(), waiting);
    }

    @AfterEach
    void stop() throws IOException {
        slowMayEnd.release();
        for (Socket socket : sockets) {
            socket.close();
        }
        server.shutdownNow();
    }

    @Test
    void theLongestIdleMakesRoom() throws Exception {
        Socket busy = connect();
        Socket silent = connect();
        Socket used = connect();
        exchange(used, GET);
        for (int i = 0; i < ACCOUNT_KB / 4; i++) {
            connect();
            exchange(busy, GET);
        }
        assertClosed(silent);
        assertClosed(used);
        exchange(sockets.get(sockets.size() - 1), GET);
    }

    @Test
    void aRequestThatIsBeingServedStays() throws Exception {
        Socket served = connect();
        sendNoticed(served, GET.replace("/ ", "/slow "));
        assertThat(slowBegun.tryAcquire(10, TimeUnit.SECONDS)).isTrue();
        Socket idle = connect();
        pass(61);
        connect();
        assertClosed(idle);
        slowMayEnd.release();
        assertAnswered(served);
    }

    @Test
    void closedConnectionsGiveTheirRoomBack() throws Exception {
        Socket idle = connect();
        for (int i = 0; i < ACCOUNT_KB / 4; i++) {
            Socket brief = connect();
            exchange(brief, HEAD + "Connection: close\r\n\r\n");
            assertClosed(brief);
        }
        exchange(idle, GET);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                POST + "Content-Length: 1\r\n\r\n",
                POST + "Transfer-Encoding: chunked\r\n\r\n1\r\nx\r\n",
                GET + HEAD,
                POST + "Content-Length: 1\r\n\r\nx" + HEAD
            })
    void whatTheParserKeepsAfterAnAnswerCounts(String bytes) throws Exception {
        for (int i = 0; i < 6; i++) {
            exchange(connect(), bytes);
        }
        assertClosed(sockets.get(0));
    }

    @Test
    void aLongUnfinishedHandshakeCounts() throws Exception {
        // A TLS record that lacks its end.
        String record = "\u0016\u0003\u0001@\0" + "x".repeat(15_000);
        for (int i = 0; i < ACCOUNT_KB / 48; i++) {
            sendNoticed(connect(secure), record);
        }
        assertClosed(sockets.get(0));
    }

    @Test
    void thePiecesOfAHeadCountOnce() throws Exception {
        Socket socket = connect();
        sendNoticed(socket, HEAD + "A: " + "x".repeat(5000));
        for (int i = 0; i < 200; i++) {
            sendNoticed(socket, "x");
        }
        exchange(socket, "\r\n\r\n");
    }

    @Test
    void aSkippedBodyTakesNoRoom() throws Exception {
        Socket idle = connect();
        Socket upload = connect();
        String piece = "x".repeat(1 << 20);
        exchange(upload, POST + "Content-Length: " + 40 * piece.length() + "\r\n\r\n");
        for (int i = 0; i < 40; i++) {
            send(upload, piece);
        }
        exchange(upload, GET);
        exchange(idle, GET);
    }

    @Test
    void aSkippedBodyDoesNotUseUpTheTimeOfTheNextHead() throws Exception {
        Socket socket = connect();
        exchange(socket, POST + "Content-Length: 1\r\n\r\n");
        sendNoticed(socket, "x");
        pass(59);
        sendNoticed(socket, HEAD);
        pass(59);
        exchange(socket, "\r\n");
    }

    @Test
    void aHeadGainsNoTimeByTrickling() throws Exception {
        Socket socket = connect();
        sendNoticed(socket, HEAD);
        pass(40);
        sendNoticed(socket, "A: 1\r\n");
        pass(40);
        send(socket, "\r\n");
        assertClosed(socket);
    }

    private void pass(int seconds) {
        now.addAndGet(TimeUnit.SECONDS.toNanos(seconds));
    }

    private Socket connect() throws IOException, InterruptedException {
        return connect(listener);
    }

    private Socket connect(NetworkListener to) throws IOException, InterruptedException {
        Socket socket = new Socket();
        sockets.add(socket);
        socket.setSoTimeout(10_000);
        socket.setTcpNoDelay(true);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), to.getPort()));
        awaitNotice();
        return socket;
    }

    /** The account reads the clock once for each change: an accept, a piece of input, or the end of a response. */
    private void awaitNotice() throws InterruptedException {
        assertThat(clockReadings.tryAcquire(10, TimeUnit.SECONDS)).isTrue();
    }

    private void sendNoticed(Socket socket, String bytes) throws IOException, InterruptedException {
        send(socket, bytes);
        awaitNotice();
    }

    private void exchange(Socket socket, String bytes) throws IOException, InterruptedException {
        sendNoticed(socket, bytes);
        assertAnswered(socket);
        awaitNotice();
    }

    private static void send(Socket socket, String bytes) throws IOException {
        socket.getOutputStream().write(bytes.getBytes(US_ASCII));
    }

    private static void assertAnswered(Socket socket) throws IOException {
        InputStream in = socket.getInputStream();
        StringBuilder head = new StringBuilder();
        while (head.indexOf("\r\n\r\n") < 0) {
            int next = in.read();
            assertThat(next).as("the response after '%s'", head).isNotNegative();
            head.append((char) next);
        }
        assertThat(head).startsWith("HTTP/1.1 204");
    }

    private static void assertClosed(Socket socket) throws IOException {
        try {
            assertThat(socket.getInputStream().read()).isEqualTo(-1);
        } catch (SocketException e) {
            assertThat(e).hasMessageContaining("reset");
        }
    }
}
