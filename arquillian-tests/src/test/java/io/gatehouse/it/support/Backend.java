package io.gatehouse.it.support;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLServerSocket;

/** A scripted application on loopback that records what reaches it. */
public final class Backend implements AutoCloseable {

    public interface Script {
        void answer(Call call) throws Exception;
    }

    /** One request, and the connection on which to answer. Closing the socket ends the connection. */
    public record Call(Message request, Socket socket, InputStream in) {
        public void write(String bytes) throws IOException {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        }

        public void head(int status, String... headers) throws IOException {
            write(headText(status, headers) + "\r\n");
        }

        public void reply(int status, String body, String... headers) throws IOException {
            write(headText(status, headers) + "Content-Length: " + body.length() + "\r\n\r\n"
                    + (request.method().equals("HEAD") ? "" : body));
        }

        /** Agrees to a request with {@link Client#webSocketUpgrade}'s key. */
        public void acceptWebSocket(String... headers) throws IOException {
            head(
                    101,
                    Site.join(
                            headers,
                            "Upgrade: websocket",
                            "Connection: Upgrade",
                            "Sec-WebSocket-Accept: s3pPLMBiTxaQ9kYGzzhZRbK+xOo="));
        }

        public void chunk(String bytes) throws IOException {
            write(Integer.toHexString(bytes.length()) + "\r\n" + bytes + "\r\n");
        }

        private static String headText(int status, String... headers) {
            return "HTTP/1.1 " + status + " Status\r\n"
                    + Stream.of(headers).map(line -> line + "\r\n").collect(Collectors.joining());
        }
    }

    private final ServerSocket server;
    private final List<Message> requests = new CopyOnWriteArrayList<>();
    private final List<Socket> connections = new CopyOnWriteArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private volatile Script script = call -> call.reply(200, "ok");

    public Backend(int port) throws IOException {
        this(new ServerSocket(port, 200, InetAddress.getLoopbackAddress()));
    }

    private Backend(ServerSocket server) {
        this.server = server;
        threads.execute(this::accept);
    }

    public static Backend withTls(SSLContext context, boolean needsClientCertificate) throws IOException {
        SSLServerSocket server = (SSLServerSocket)
                context.getServerSocketFactory().createServerSocket(0, 50, InetAddress.getLoopbackAddress());
        server.setNeedClientAuth(needsClientCertificate);
        return new Backend(server);
    }

    public Backend answering(Script given) {
        script = given;
        return this;
    }

    public Backend saying(String body, String... headers) {
        return answering(call -> call.reply(200, body, headers));
    }

    public int port() {
        return server.getLocalPort();
    }

    public String address() {
        return "127.0.0.1:" + port();
    }

    public List<Message> requests() {
        return requests;
    }

    public Message last() {
        return requests.get(requests.size() - 1);
    }

    public int connectionCount() {
        return connections.size();
    }

    private void accept() {
        try {
            while (true) {
                Socket socket = server.accept();
                socket.setTcpNoDelay(true);
                connections.add(socket);
                if (server.isClosed()) {
                    // Accepted while closing: nobody would ever answer.
                    socket.close();
                }
                threads.execute(() -> serve(socket));
            }
        } catch (IOException | RejectedExecutionException closed) {
            // The test is over.
        }
    }

    private void serve(Socket socket) {
        try (socket) {
            InputStream in = new BufferedInputStream(socket.getInputStream());
            for (Message head = Message.readHead(in); head != null; head = Message.readHead(in)) {
                Message request = head.header("X-Read-Body-Yourself") == null ? head.withBodyFrom(in, false) : head;
                requests.add(request);
                script.answer(new Call(request, socket, in));
            }
        } catch (Exception connectionEnded) {
            // Tests break connections on purpose, and judge by what was recorded.
        }
    }

    public void dropConnections() throws IOException {
        for (Socket socket : connections) {
            socket.close();
        }
    }

    @Override
    public void close() throws IOException {
        server.close();
        dropConnections();
        threads.shutdownNow();
    }
}
