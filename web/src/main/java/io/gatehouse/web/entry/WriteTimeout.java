package io.gatehouse.web.entry;

import io.gatehouse.http.ByteStage;
import io.gatehouse.web.core.component.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** Drops the clients that a container has been unable to write to for too long. WildFly would wait for ever. */
final class WriteTimeout implements AutoCloseable {
    /** Containers copy all that they are given before they wait, so they get it in pieces. */
    private static final int PIECE_BYTES = 16 << 10;

    private final Map<Runnable, Long> writing = new ConcurrentHashMap<>();
    private final ScheduledExecutorService timer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("write-timeout"));

    private interface Write {
        void run() throws IOException;
    }

    WriteTimeout(Duration timeout) {
        ScheduledFuture<?> unused = timer.scheduleWithFixedDelay(
                () -> writing.forEach((closer, since) -> {
                    if (System.nanoTime() - since > timeout.toNanos()) {
                        closer.run();
                    }
                }),
                1,
                1,
                TimeUnit.SECONDS);
    }

    OutputStream watch(OutputStream client, Runnable connectionCloser) {
        return new ByteStage(client) {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                for (int done = 0; done < count; done += PIECE_BYTES) {
                    int from = offset + done;
                    int length = Math.min(PIECE_BYTES, count - done);
                    timed(() -> out.write(bytes, from, length), connectionCloser);
                }
            }

            @Override
            public void flush() throws IOException {
                timed(out::flush, connectionCloser);
            }
        };
    }

    private void timed(Write write, Runnable connectionCloser) throws IOException {
        writing.put(connectionCloser, System.nanoTime());
        try {
            write.run();
        } finally {
            writing.remove(connectionCloser);
        }
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }
}
