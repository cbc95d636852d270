package io.gatehouse.web.feature.proxy.transport;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.edge.client.BackendCall;
import io.gatehouse.edge.client.BackendPool;
import io.gatehouse.edge.client.BackendRequest;
import io.gatehouse.edge.client.BackendResponse;
import io.gatehouse.edge.client.BackendSettings;
import io.gatehouse.edge.client.EdgeClient;
import io.gatehouse.ejb.running.RunningGateway.BackEnd;
import io.gatehouse.ejb.running.RunningGateway.Health;
import io.gatehouse.http.Headers;
import io.gatehouse.web.core.console.BackEndStatus;
import io.gatehouse.web.core.page.LogText;
import java.io.IOException;
import java.io.InputStream;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One server of a back end: its idle connections and its health. Both outlive a reload. */
public final class Server implements BackEndStatus, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Server.class.getName());

    /** {@code poolSize} counts idle connections; 0 closes each after its request. */
    public record Settings(
            Address address,
            Optional<BackendTls> tls,
            boolean http2,
            Duration connectTimeout,
            int poolSize,
            Duration idle,
            Duration lifetime,
            Duration retryAfter) {}

    private final Settings settings;
    private final BackendPool pool;
    private final AtomicReference<@Nullable Instant> downUntil = new AtomicReference<>();
    private final AtomicInteger failuresInARow = new AtomicInteger();
    private final Clock clock;

    private volatile boolean answered;
    private volatile boolean failsChecks;

    public Server(Settings settings, Clock clock, EdgeClient client) {
        this.settings = settings;
        this.clock = clock;
        this.pool = client.pool(new BackendSettings(
                settings.address.host(),
                settings.address.port(),
                settings.tls.map(tls -> tls.engines(settings.address)),
                settings.http2,
                settings.connectTimeout,
                settings.poolSize,
                settings.idle,
                settings.lifetime));
    }

    public Address address() {
        return settings.address;
    }

    public boolean usesTls() {
        return settings.tls.isPresent();
    }

    public boolean isUp() {
        return downUntil.get() == null && !failsChecks;
    }

    @Override
    public BackEnd status() {
        return new BackEnd(address().toString(), !isUp() ? Health.DOWN : answered ? Health.UP : Health.UNTRIED);
    }

    /** True for a healthy server; for one that is down, true for one caller each time its pause has passed. */
    public boolean claimAttempt() {
        Instant until = downUntil.get();
        return !failsChecks
                && (until == null
                        || (!clock.instant().isBefore(until)
                                && downUntil.compareAndSet(
                                        until, clock.instant().plus(settings.retryAfter))));
    }

    public void markDown(IOException cause) {
        if (downUntil.getAndSet(clock.instant().plus(settings.retryAfter)) == null) {
            LOG.warning(LogText.of(
                    "The back end " + settings.address + " is down: " + requireNonNullElse(cause.getMessage(), cause)));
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
        if (downUntil.get() != null && downUntil.getAndSet(null) != null && !failsChecks) {
            LOG.info("The back end " + settings.address + " is up again.");
        }
    }

    /** Until a check passes again, no request is tried on it while another server is up. */
    void checkFailed(String why) {
        if (!failsChecks) {
            failsChecks = true;
            LOG.warning(LogText.of("The back end " + settings.address + " is down: its health check " + why));
        }
    }

    void checkPassed() {
        if (failsChecks) {
            failsChecks = false;
            LOG.info("The back end " + settings.address + " passes its health check again.");
        }
        markUp();
    }

    /** Sends a GET of the gateway's own: on a new connection, and only once. */
    public int statusOf(String uri, String host, Headers headers, Duration timeout) throws IOException {
        headers.add("Connection", "close");
        try (BackendCall call = pool.connect(timeout)) {
            call.start(new BackendRequest("GET", uri, headers, 0, InputStream.nullInputStream()), host);
            BackendResponse response = call.nextResponse();
            while (response.isInterim()) {
                response = call.nextResponse();
            }
            return response.status();
        }
    }

    public BackendPool pool() {
        return pool;
    }

    @Override
    public void close() {
        pool.close();
    }
}
