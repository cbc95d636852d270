package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A request that waits, without a thread, for its connector's turn. It is then routed again. */
final class WaitingRequest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Exchange.Arrival arrival;
    private final Bulkhead bulkhead;
    private final String connector;
    private final BiConsumer<Downstream, WaitingRequest> handler;
    private final Runnable onAdmission = this::admitted;
    private final AtomicBoolean holdsThread = new AtomicBoolean();
    private volatile Downstream.@Nullable Suspension suspension;

    /** {@code handler} is called once, when it is this request's turn or waiting was in vain. */
    WaitingRequest(
            Exchange.Arrival arrival,
            Bulkhead bulkhead,
            String connector,
            BiConsumer<Downstream, WaitingRequest> handler) {
        this.arrival = arrival;
        this.bulkhead = bulkhead;
        this.connector = connector;
        this.handler = handler;
    }

    void await(Downstream downstream) {
        suspension = downstream.suspend(PATIENCE, this::timedOut, this::ended);
        if (!bulkhead.await(connector, onAdmission)) {
            resume();
        }
    }

    /** The request as it first came: a container's second dispatch shows a decoded path. */
    Exchange.Arrival arrival() {
        return arrival;
    }

    /** The connector for which a thread is held, now the caller's to give back. Nothing if waiting was in vain. */
    Optional<String> claim() {
        return holdsThread.getAndSet(false) ? Optional.of(connector) : Optional.empty();
    }

    private void resume() {
        requireNonNull(suspension).resume(downstream -> handler.accept(downstream, this));
    }

    private void admitted() {
        holdsThread.set(true);
        try {
            resume();
        } catch (RuntimeException clientIsGone) {
            claim().ifPresent(bulkhead::giveBack);
        }
    }

    private void timedOut() {
        if (bulkhead.withdraw(connector, onAdmission)) {
            resume();
        }
    }

    private void ended() {
        bulkhead.withdraw(connector, onAdmission);
        claim().ifPresent(bulkhead::giveBack);
    }
}
