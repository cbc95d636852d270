package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Client;
import io.gatehouse.it.support.Message;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What 1,000 idle WebSockets, and as many idle event streams, cost; and whether as many as are allowed fit. */
class IdleStreamsBenchmark {
    private static final int STREAMS = 1000;
    private static final String FRAME = "\u0081\u0002hi";
    private static final String EVENT = "data: hi\n\n";
    private static final String[] UPGRADE = Client.webSocketUpgrade();

    private final CountDownLatch silence = new CountDownLatch(1);

    @Test
    void idleStreams(@TempDir Path folder) throws Exception {
        try (Backend backend = new Backend(0).answering(this::stream);
                Subject gateway = Subject.watched(folder, site(backend.address()), "")) {
            // Starts the server's worker threads, so that they are not counted against the streams.
            for (int i = 0; i < Scale.of(STREAMS); i++) {
                assertThat(gateway.plainClient().get("/page").status()).isEqualTo(200);
            }
            List<Client.Open> sockets = open(gateway, "WebSockets", "/socket", UPGRADE);
            List<Client.Open> streams = open(gateway, "event streams", "/events");
            silence.countDown();
            for (int i = 0; i < STREAMS; i++) {
                try (Client.Open socket = sockets.get(i);
                        Client.Open stream = streams.get(i)) {
                    assertThat(Message.readExactly(socket.in(), FRAME.length())).isEqualTo(FRAME);
                    assertThat(Message.readChunk(stream.in())).isEqualTo(EVENT);
                }
            }
        }
    }

    @Test
    void theMostStreamsFitTheHeap(@TempDir Path folder) throws Exception {
        // Each takes two of the gateway's files.
        int offered = Math.min(20_000, (Flood.fileLimit() - 2000) / 2);
        try (Daemon backend = Nginx.stalling(folder, Programs.freePort());
                Subject gateway = Subject.watched(folder, site("127.0.0.1:" + backend.port()), "");
                Flood flood =
                        new Flood(gateway, Flood.Kind.of("event streams with TLS", offered, Flood.get("/events")))) {
            flood.arrive();
            await().atMost(Duration.ofSeconds(40)).until(() -> flood.unanswered() == 0);
            flood.report("");
            gateway.reportMemory("With those that are open");
            assertThat(flood.served()).isPositive();
            assertThat(gateway.process().client().get("/count").status()).isEqualTo(200);
        }
    }

    private static Site site(String backend) {
        return new Site().servlet("App", "WebSocketServlet", "/*", "InetAddress=" + backend);
    }

    private static List<Client.Open> open(Subject gateway, String kind, String path, String... headers)
            throws Exception {
        long heap = gateway.liveBytes();
        long direct = gateway.directBytes();
        int threads = gateway.threads().size();
        List<Client.Open> open = new ArrayList<>();
        for (int i = 0; i < STREAMS; i++) {
            open.add(gateway.plainClient().open("GET", path, "", headers));
        }
        Thread.sleep(2000);
        List<String> stacks = gateway.threads();
        // The second name is that of a container's workers.
        List<String> workers = stacks.stream()
                .filter(stack -> stack.startsWith("\"gatehouse-worker") || stack.startsWith("\"http-thread-pool"))
                .toList();
        assertThat(workers).isNotEmpty();
        String title = "1,000 idle " + kind + ": ";
        Figures.add(
                title + "busy worker threads",
                (double) workers.stream()
                        .filter(stack -> stack.contains("io.gatehouse.web"))
                        .count(),
                "");
        Figures.add(title + "new threads", stacks.size() - threads, "");
        Figures.add(title + "heap for each", (gateway.liveBytes() - heap) / 1024.0 / STREAMS, "KB");
        Figures.add(title + "direct memory for each", (gateway.directBytes() - direct) / 1024.0 / STREAMS, "KB");
        return open;
    }

    private void stream(Backend.Call call) throws IOException, InterruptedException {
        switch (call.request().target()) {
            case "/socket" -> {
                call.acceptWebSocket();
                silence.await();
                call.write(FRAME);
            }
            case "/events" -> {
                call.head(200, "Content-Type: text/event-stream", "Transfer-Encoding: chunked");
                silence.await();
                call.chunk(EVENT);
            }
            default -> call.reply(200, "ok");
        }
    }
}
