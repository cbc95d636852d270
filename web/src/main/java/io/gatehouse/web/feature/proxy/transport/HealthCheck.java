package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.http.Headers;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Asks one server at intervals whether it is well. Two failures in a row take it out of service, and one success back in. */
public final class HealthCheck implements AutoCloseable {
    private static final int FAILURES = 2;

    /** {@code host} is the Host header to send. */
    public record Settings(String uri, String host, Duration interval) {}

    private final Server server;
    private final Settings settings;
    private final ScheduledFuture<?> schedule;
    private final Semaphore turn = new Semaphore(1);
    private int failures;

    /** The checks wait for the server, so they run on {@code threads}. */
    public HealthCheck(Server server, Settings settings, ScheduledExecutorService timer, Executor threads) {
        this.server = server;
        this.settings = settings;
        this.schedule = timer.scheduleWithFixedDelay(
                () -> {
                    if (turn.tryAcquire()) {
                        threads.execute(this::check);
                    }
                },
                0,
                settings.interval.toMillis(),
                TimeUnit.MILLISECONDS);
    }

    private void check() {
        try {
            Optional<String> fault = ask();
            failures = fault.isEmpty() ? 0 : Math.min(FAILURES, failures + 1);
            if (fault.isEmpty()) {
                server.checkPassed();
            } else if (failures == FAILURES) {
                server.checkFailed(fault.get());
            }
        } finally {
            turn.release();
        }
    }

    private Optional<String> ask() {
        Headers headers = new Headers();
        headers.add("User-Agent", "Gatehouse health check");
        try {
            int status = server.statusOf(settings.uri, settings.host, headers, settings.interval);
            return status < 400 ? Optional.empty() : Optional.of("gets " + status + ".");
        } catch (IOException e) {
            return Optional.of("fails: " + e);
        }
    }

    @Override
    public void close() {
        schedule.cancel(false);
    }
}
