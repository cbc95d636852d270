package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers with the user of the token and the path, so that a client can tell its own reply from another's. */
final class EchoBackend implements AutoCloseable {
    private static final Pattern USER = Pattern.compile("<userid>(\\w+)<");

    private final int port = Programs.freePort();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private HttpServer server;

    EchoBackend() throws IOException {
        start();
    }

    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), 256);
        server.createContext("/", EchoBackend::answer);
        server.setExecutor(threads);
        server.start();
    }

    /** Cuts all connections, whatever they are in the middle of. */
    void kill() {
        server.stop(0);
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    private static void answer(HttpExchange exchange) throws IOException {
        try (exchange) {
            exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            Matcher user =
                    USER.matcher(String.valueOf(exchange.getRequestHeaders().getFirst("isiwebsectoken")));
            String path = exchange.getRequestURI().getPath();
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(((user.find() ? user.group(1) : "nobody") + " " + path).getBytes(UTF_8));
            exchange.getResponseBody().write(new byte[path.startsWith("/large") ? 8 << 20 : 0]);
        }
    }

    @Override
    public void close() {
        kill();
        threads.shutdownNow();
    }
}
