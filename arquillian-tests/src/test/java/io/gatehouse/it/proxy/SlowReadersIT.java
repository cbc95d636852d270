package io.gatehouse.it.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.it.support.Backend;
import io.gatehouse.it.support.Gateway;
import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class SlowReadersIT extends GatewayTest {
    private static final int MEGABYTES = 50;

    @Test
    void clientsThatDoNotReadHoldTheBackEndUpAndAreDropped() throws IOException {
        String megabyte = "x".repeat(1 << 20);
        AtomicInteger mostSent = new AtomicInteger();
        AtomicInteger cutOff = new AtomicInteger();
        backend.answering(call -> {
            call.head(200, "Content-Length: " + (MEGABYTES << 20));
            try {
                for (int sent = 1; sent <= MEGABYTES; sent++) {
                    call.write(megabyte);
                    mostSent.accumulateAndGet(sent, Math::max);
                }
            } finally {
                cutOff.incrementAndGet();
            }
        });
        Backend healthy = newBackend(0);
        gateway.serve(new Site().connector("Large", "/large", backend).app(healthy));
        List<Socket> readers = new ArrayList<>();
        try {
            for (int i = 0; i < 1000; i++) {
                Socket reader = new Socket();
                readers.add(reader);
                reader.setReceiveBufferSize(4096);
                reader.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), gateway.httpPort));
                reader.getOutputStream().write("GET /large HTTP/1.1\r\nHost: localhost\r\n\r\n".getBytes(ISO_8859_1));
            }
            assertThat(client.get("/other").body()).isEqualTo("ok");
            await().atMost(Duration.ofSeconds(30)).until(() -> cutOff.get() >= Gateway.WORKER_THREADS / 2);
            assertThat(mostSent).as("megabytes in all buffers on the way").hasValueLessThan(MEGABYTES / 3);
        } finally {
            for (Socket reader : readers) {
                reader.close();
            }
        }
        backend.saying("ok");
        await().atMost(Duration.ofSeconds(30)).until(() -> client.get("/large").status() == 200);
    }
}
