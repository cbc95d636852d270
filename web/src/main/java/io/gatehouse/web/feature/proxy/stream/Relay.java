package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.edge.client.EdgeClient;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.Threads;
import io.gatehouse.web.core.exchange.Downstream;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** What all connectors of a node share: the event loops, the open streams, and threads that are lent while data moves. */
public final class Relay implements Executor, AutoCloseable {
    private static final int MAX_STREAMS = 20_000;
    /** What a stream holds beside its listener's part: its connection to the back end, and its request. */
    private static final int STREAM_BYTES = 24 << 10;

    private final ExecutorService movers = new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            5,
            TimeUnit.SECONDS,
            new SynchronousQueue<>(),
            Threads.named("stream"),
            // While the gateway stops, what is left is only closing.
            (task, stopped) -> task.run());
    private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2, Threads.named("proxy-timer"));
    private final Set<OpenStream> open = ConcurrentHashMap.newKeySet();
    private final EdgeClient client = new EdgeClient(Runtime.getRuntime().maxMemory() / 6, movers);

    @SuppressWarnings("FutureReturnValueIgnored") // The check catches its own faults and ends with the timer.
    public Relay() {
        timer.scheduleWithFixedDelay(() -> open.forEach(OpenStream::check), 500, 500, TimeUnit.MILLISECONDS);
    }

    public EdgeClient client() {
        return client;
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    /** The open streams are taken to have come the same way. */
    public boolean hasRoom(Downstream downstream) {
        return open.size() < limit(Runtime.getRuntime().maxMemory(), downstream.footprint());
    }

    public void requireRoom(Downstream downstream) {
        if (!hasRoom(downstream)) {
            throw new Refusal(503, "The gateway has " + open.size() + " open streams and takes no more.");
        }
    }

    /** Streams get a quarter of the heap at most. */
    static long limit(long heapBytes, long listenerBytes) {
        return Math.min(MAX_STREAMS, heapBytes / 4 / (STREAM_BYTES + listenerBytes));
    }

    void opened(OpenStream stream) {
        open.add(stream);
    }

    void closed(OpenStream stream) {
        open.remove(stream);
    }

    /** Each stream and each upload has only a few tasks at once, which bounds the threads. */
    @Override
    public void execute(Runnable task) {
        movers.execute(task);
    }

    @Override
    public void close() {
        timer.shutdownNow();
        open.forEach(stream -> stream.close(false));
        client.close();
        movers.shutdownNow();
    }
}
