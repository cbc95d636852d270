package io.gatehouse.it.routing;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WaitingConnectionsIT extends GatewayTest {
    /** The server runs in this process. */
    private static final long ACCOUNT_KB = Runtime.getRuntime().maxMemory() / 4 / 1024;

    private static final String FRAME = "\u0001\u0002hi";

    private final List<Socket> sockets = new ArrayList<>();
    private final Semaphore flooded = new Semaphore(0);

    @AfterEach
    void closeSockets() throws IOException {
        flooded.release();
        for (Socket socket : sockets) {
            socket.close();
        }
    }

    @Test
    void theOldestMakeRoomAndStreamsStay() throws IOException {
        assumeFalse(Gateway.ON_WILDFLY, "The guard is the embedded server's.");
        serveStreams();
        try (Client.Open events = client.open("GET", "/events", "");
                Client.Open tunnel = client.open("GET", "/socket", "", Client.webSocketUpgrade());
                Client.Open idle = client.open("GET", "/", "")) {
            assertThat(Message.readChunk(events.in())).isEqualTo("before");
            assertThat(Message.readExactly(idle.in(), 2)).isEqualTo("ok");
            Socket beforeHandshake = connect(gateway.httpsPort);
            for (int i = 0; i < ACCOUNT_KB / 150 + 100; i++) {
                send(
                        connect(gateway.httpPort),
                        "GET / HTTP/1.1\r\nHost: localhost\r\n" + ("X-Long: " + "x".repeat(5000) + "\r\n").repeat(11));
            }

            assertThat(idle.in().read()).isEqualTo(-1);
            assertThat(beforeHandshake.getInputStream().read()).isEqualTo(-1);
            assertThat(sockets.get(1).getInputStream().read()).isEqualTo(-1);
            Socket latest = sockets.get(sockets.size() - 1);
            send(latest, "\r\n");
            assertThat(Message.readExactly(latest.getInputStream(), 12)).isEqualTo("HTTP/1.1 200");
            flooded.release();
            assertThat(Message.readChunk(events.in())).isEqualTo("after");
            send(tunnel.socket(), FRAME);
            assertThat(Message.readExactly(tunnel.in(), FRAME.length())).isEqualTo(FRAME);
        }
    }

    private void serveStreams() {
        backend.answering(call -> {
            switch (call.request().target()) {
                case "/events" -> {
                    call.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
                    call.chunk("before");
                    flooded.acquire();
                    call.chunk("after");
                }
                case "/socket" -> {
                    call.acceptWebSocket();
                    call.in().transferTo(call.socket().getOutputStream());
                }
                default -> call.reply(200, "ok");
            }
        });
        gateway.serve(new Site().servlet("App", "WebSocketServlet", "/*", "InetAddress=" + backend.address()));
    }

    private Socket connect(int port) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port);
        sockets.add(socket);
        socket.setSoTimeout(15_000);
        return socket;
    }

    private static void send(Socket socket, String bytes) throws IOException {
        socket.getOutputStream().write(bytes.getBytes(US_ASCII));
    }
}
