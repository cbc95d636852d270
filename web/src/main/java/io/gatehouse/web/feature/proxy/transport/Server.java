package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.ejb.running.RunningGateway.BackEnd;
import io.gatehouse.ejb.running.RunningGateway.Health;
import io.gatehouse.web.core.console.BackEndStatus;
import io.gatehouse.web.core.page.LogText;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/** One server of a back end: its idle connections and its health. Both outlive a reload. */
public final class Server implements BackEndStatus, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Server.class.getName());

    /** {@code poolSize} counts idle connections; 0 closes each after its request. */
    public record Settings(
            Address address,
            Optional<BackendTls> tls,
            Duration connectTimeout,
            int poolSize,
            Duration idle,
            Duration lifetime,
            Duration retryAfter) {}

    private final Settings settings;
    private final Optional<SSLSocketFactory> tlsFactory;
    private final Deque<BackendConnection> idle = new ArrayDeque<>();
    private final AtomicReference<@Nullable Instant> downUntil = new AtomicReference<>();
    private final AtomicInteger failuresInARow = new AtomicInteger();
    private final Clock clock;
    private final ScheduledFuture<?> sweep;
    private volatile boolean answered;
    private boolean closed;

    public Server(Settings settings, Clock clock, ScheduledExecutorService timer) {
        this.settings = settings;
        this.clock = clock;
        this.tlsFactory = settings.tls.map(BackendTls::factory);
        this.sweep = timer.scheduleWithFixedDelay(this::closeStale, 5, 5, TimeUnit.SECONDS);
    }

    public Address address() {
        return settings.address;
    }

    public boolean usesTls() {
        return tlsFactory.isPresent();
    }

    public boolean isUp() {
        return downUntil.get() == null;
    }

    @Override
    public BackEnd status() {
        return new BackEnd(address().toString(), !isUp() ? Health.DOWN : answered ? Health.UP : Health.UNTRIED);
    }

    /** True for a healthy server; for one that is down, true for one caller each time its pause has passed. */
    public boolean claimAttempt() {
        Instant until = downUntil.get();
        return until == null
                || (!clock.instant().isBefore(until)
                        && downUntil.compareAndSet(until, clock.instant().plus(settings.retryAfter)));
    }

    public void markDown(IOException cause) {
        if (downUntil.getAndSet(clock.instant().plus(settings.retryAfter)) == null) {
            LOG.warning(LogText.of("The back end " + settings.address + " is down: " + cause));
        }
    }

    /** A server that takes connections but does not answer is down too, once that has happened three times in a row. */
    public void noteFailure(IOException cause) {
        if (failuresInARow.incrementAndGet() >= 3) {
            markDown(cause);
        }
    }

    public void markUp() {
        if (!answered) {
            answered = true;
        }
        if (failuresInARow.get() != 0) {
            failuresInARow.set(0);
        }
        if (!isUp() && downUntil.getAndSet(null) != null) {
            LOG.info("The back end " + settings.address + " is up again.");
        }
    }

    /** A pooled connection that the back end has not closed, else a new one. */
    public BackendConnection lease() throws IOException {
        for (BackendConnection pooled = takeIdle(); pooled != null; pooled = takeIdle()) {
            if (isUsable(pooled)) {
                return pooled;
            }
            pooled.close();
        }
        return connect();
    }

    public BackendConnection connect() throws IOException {
        IOException failure = new UnknownHostException(settings.address.host());
        for (InetAddress candidate : InetAddress.getAllByName(settings.address.host())) {
            try {
                return secure(ChannelSocket.open(
                        new InetSocketAddress(candidate, settings.address.port()), settings.connectTimeout));
            } catch (IOException e) {
                failure = e;
            }
        }
        throw failure;
    }

    private BackendConnection secure(ChannelSocket socket) throws IOException {
        try {
            return new BackendConnection(
                    socket,
                    settings.tls.isEmpty()
                            ? socket
                            : settings.tls.get().handshake(tlsFactory.orElseThrow(), socket, settings.address));
        } catch (IOException | RuntimeException e) {
            socket.close();
            throw e;
        }
    }

    /** For a connection whose response has been read to its end. */
    public void giveBack(BackendConnection connection) {
        if (!connection.becomeIdle() || !offer(connection)) {
            connection.close();
        }
    }

    private synchronized boolean offer(BackendConnection connection) {
        return !closed && idle.size() < settings.poolSize && idle.offerFirst(connection);
    }

    private synchronized @Nullable BackendConnection takeIdle() {
        return idle.pollFirst();
    }

    private boolean isUsable(BackendConnection connection) {
        return connection.isWithin(settings.idle, settings.lifetime) && connection.isQuiet();
    }

    private synchronized void closeStale() {
        List<BackendConnection> stale = idle.stream()
                .filter(connection -> closed || !isUsable(connection))
                .toList();
        idle.removeAll(stale);
        stale.forEach(BackendConnection::close);
    }

    @Override
    public synchronized void close() {
        closed = true;
        sweep.cancel(false);
        closeStale();
    }
}
