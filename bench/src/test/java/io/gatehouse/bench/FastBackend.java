package io.gatehouse.bench;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.LongAdder;

/** Answers a PUT with the number of bytes that it got, /large with 2 GiB, and anything else with 1 KB. */
final class FastBackend implements AutoCloseable {
    static final long LARGE = 2L << 30;

    private final HttpServer server =
            HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1024);
    private final ExecutorService threads = Executors.newFixedThreadPool(4);
    private final LongAdder requests = new LongAdder();

    FastBackend() throws IOException {
        server.createContext("/", this::answer);
        server.setExecutor(threads);
        server.start();
    }

    private void answer(HttpExchange exchange) throws IOException {
        requests.increment();
        try (exchange) {
            long received = exchange.getRequestBody().transferTo(OutputStream.nullOutputStream());
            if (exchange.getRequestMethod().equals("PUT")) {
                exchange.getResponseHeaders().add("X-Received", String.valueOf(received));
                exchange.sendResponseHeaders(204, -1);
                return;
            }
            long size = exchange.getRequestURI().getPath().equals("/large") ? LARGE : 1024;
            byte[] block = new byte[(int) Math.min(size, 65_536)];
            exchange.sendResponseHeaders(200, size);
            for (long sent = 0; sent < size; sent += block.length) {
                exchange.getResponseBody().write(block);
            }
        }
    }

    long requests() {
        return requests.sum();
    }

    String address() {
        return "127.0.0.1:" + server.getAddress().getPort();
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
