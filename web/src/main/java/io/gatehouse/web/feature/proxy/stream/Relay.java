package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.Threads;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.CancelledKeyException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Watches the back-end side of all open streams with one thread, and lends others only while data moves. */
public final class Relay implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Relay.class.getName());
    private static final int MAX_STREAMS = 20_000;
    private static final int PLAIN_STREAM_BYTES = 60 << 10;
    private static final int TLS_STREAM_BYTES = 100 << 10;

    private final Selector selector;
    private final ExecutorService movers = new ThreadPoolExecutor(
            0, Integer.MAX_VALUE, 5, TimeUnit.SECONDS, new SynchronousQueue<>(), Threads.named("stream"));
    private final ScheduledExecutorService timer = Executors.newScheduledThreadPool(2, Threads.named("proxy-timer"));
    private final Set<OpenStream> open = ConcurrentHashMap.newKeySet();

    @SuppressWarnings("FutureReturnValueIgnored") // The check catches its own faults and ends with the timer.
    public Relay() {
        try {
            selector = Selector.open();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Threads.named("relay").newThread(this::watch).start();
        timer.scheduleWithFixedDelay(() -> open.forEach(OpenStream::check), 500, 500, TimeUnit.MILLISECONDS);
    }

    public ScheduledExecutorService timer() {
        return timer;
    }

    /** {@code tls} is about the client's connection. The open streams are taken to be of the same kind. */
    public void requireRoom(boolean tls) {
        long limit = limit(Runtime.getRuntime().maxMemory(), tls);
        if (open.size() >= limit) {
            throw new Refusal(503, "The gateway has " + limit + " open streams and takes no more.");
        }
    }

    /** Streams get half of the heap at most. */
    static long limit(long heapBytes, boolean tls) {
        return Math.min(MAX_STREAMS, heapBytes / 2 / (tls ? TLS_STREAM_BYTES : PLAIN_STREAM_BYTES));
    }

    void opened(OpenStream stream) {
        open.add(stream);
    }

    void closed(OpenStream stream) {
        open.remove(stream);
        // A closed channel's descriptor is freed only by the selector's next round.
        selector.wakeup();
    }

    /** Each stream has only a few tasks at once, which bounds the threads. */
    void execute(Runnable task) {
        movers.execute(task);
    }

    /** Runs the task once, when there is something to read. */
    void whenReadable(SocketChannel channel, Runnable task) throws IOException {
        try {
            channel.register(selector, SelectionKey.OP_READ, task);
            selector.wakeup();
        } catch (CancelledKeyException | ClosedSelectorException e) {
            throw new ClosedChannelException();
        }
    }

    private void watch() {
        try {
            while (selector.isOpen()) {
                selector.select(this::dispatch);
            }
        } catch (ClosedSelectorException | RejectedExecutionException stopping) {
            LOG.fine("The relay has stopped.");
        } catch (IOException e) {
            LOG.log(Level.SEVERE, "Streams are no longer relayed.", e);
        }
    }

    private void dispatch(SelectionKey key) {
        try {
            key.interestOps(0);
            movers.execute((Runnable) key.attachment());
        } catch (CancelledKeyException e) {
            LOG.finest("A stream was closed just as data came.");
        }
    }

    @Override
    public void close() throws IOException {
        timer.shutdownNow();
        open.forEach(stream -> stream.close(false));
        movers.shutdown();
        selector.close();
    }
}
