package io.gatehouse.edge.client;

import io.netty.util.concurrent.Future;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The connections to one server. */
public final class BackendPool implements AutoCloseable {
    final EdgeClient client;
    final BackendSettings settings;
    private final Deque<Http1Connection> idle = new ArrayDeque<>();
    private final List<Http2Connection> multiplexed = new CopyOnWriteArrayList<>();
    private final Lock connectingHttp2 = new ReentrantLock();
    private final Future<?> sweep;
    private volatile boolean closed;

    BackendPool(EdgeClient client, BackendSettings settings) {
        this.client = client;
        this.settings = settings;
        this.sweep = client.loops.scheduleWithFixedDelay(this::closeStale, 5, 5, TimeUnit.SECONDS);
    }

    /** A call on a pooled connection, else on a new one. {@code timeout} is how long the back end may be silent, or not read. */
    public BackendCall lease(Duration timeout) throws IOException {
        if (settings.http2()) {
            return leaseStream(timeout);
        }
        for (Http1Connection pooled = takeIdle(); pooled != null; pooled = takeIdle()) {
            if (pooled.isUsable()) {
                return pooled.newCall(timeout, true);
            }
            pooled.close();
        }
        return connect(timeout);
    }

    /** A call on a new connection. */
    public BackendCall connect(Duration timeout) throws IOException {
        return settings.http2() ? connectHttp2(timeout, false) : connectHttp1(timeout);
    }

    /** Whatever the server's usual protocol, because only HTTP/1.1 can be upgraded. */
    public BackendCall connectHttp1(Duration timeout) throws IOException {
        return client.connect(settings, false, channel -> {
                    Http1Connection connection = new Http1Connection(channel, this);
                    connection.install();
                    return channel.eventLoop().newSucceededFuture(connection);
                })
                .newCall(timeout, false);
    }

    private BackendCall leaseStream(Duration timeout) throws IOException {
        Optional<Http2Connection> open = reserveStream();
        if (open.isPresent()) {
            return open.get().newCall(timeout, true);
        }
        // One connects, and the others then share its connection.
        try {
            if (!connectingHttp2.tryLock(settings.connectTimeout().toNanos(), TimeUnit.NANOSECONDS)) {
                throw new SocketTimeoutException("Connecting takes too long.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException();
        }
        try {
            open = reserveStream();
            return open.isPresent() ? open.get().newCall(timeout, true) : connectHttp2(timeout, true);
        } finally {
            connectingHttp2.unlock();
        }
    }

    private Optional<Http2Connection> reserveStream() {
        for (Http2Connection connection : multiplexed) {
            if (connection.reserve()) {
                return Optional.of(connection);
            }
        }
        return Optional.empty();
    }

    private BackendCall connectHttp2(Duration timeout, boolean shared) throws IOException {
        Http2Connection connection =
                client.connect(settings, true, channel -> new Http2Connection(channel, this).install());
        boolean reserved = connection.reserve();
        if (!connection.retireIfStale(!reserved || !shared || closed || settings.poolSize() == 0)) {
            multiplexed.add(connection);
        }
        if (!reserved) {
            throw new IOException("The back end takes no streams.");
        }
        return connection.newCall(timeout, false);
    }

    synchronized void giveBack(Http1Connection connection) {
        if (closed || settings.http2() || idle.size() >= settings.poolSize()) {
            connection.close();
        } else {
            idle.addFirst(connection);
        }
    }

    private synchronized @Nullable Http1Connection takeIdle() {
        return idle.pollFirst();
    }

    private synchronized void closeStale() {
        List<Http1Connection> stale = idle.stream()
                .filter(connection -> closed || !connection.isUsable())
                .toList();
        idle.removeAll(Set.copyOf(stale));
        stale.forEach(Http1Connection::close);
        multiplexed.removeIf(connection -> connection.retireIfStale(closed));
    }

    /** Calls that are under way go on. */
    @Override
    public void close() {
        closed = true;
        sweep.cancel(false);
        closeStale();
    }
}
