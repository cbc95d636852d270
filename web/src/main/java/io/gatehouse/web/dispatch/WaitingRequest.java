package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A request that waits, without a thread, for its servlet's turn. It is then routed again. */
final class WaitingRequest implements Bulkhead.Waiter {
    private static final int BYTES_FOR_A_HEADER = 200;

    private final Exchange.Arrival arrival;
    private final Bulkhead bulkhead;
    private final String servlet;
    private final BiConsumer<Downstream, WaitingRequest> handler;
    private final AtomicBoolean holdsThread = new AtomicBoolean();
    private volatile Downstream.@Nullable Suspension suspension;
    private volatile long bytes;

    /** {@code handler} is called once, when it is this request's turn or waiting was in vain. */
    WaitingRequest(
            Exchange.Arrival arrival,
            Bulkhead bulkhead,
            String servlet,
            BiConsumer<Downstream, WaitingRequest> handler) {
        this.arrival = arrival;
        this.bulkhead = bulkhead;
        this.servlet = servlet;
        this.handler = handler;
    }

    void await(Downstream downstream) {
        long head = arrival.target().raw().length();
        for (Headers.Line line : downstream.headers()) {
            head += BYTES_FOR_A_HEADER + line.name().length() + line.value().length();
        }
        // The listener keeps the head as bytes and as text, and the path is also kept decoded.
        bytes = downstream.footprint() + 3 * head;
        suspension = downstream.suspend(this::ended);
        bulkhead.await(servlet, this);
    }

    /** The request as it first came: a container's second dispatch shows a decoded path. */
    Exchange.Arrival arrival() {
        return arrival;
    }

    /** The servlet for which a thread is held, now the caller's to give back. Nothing if waiting was in vain. */
    Optional<String> claim() {
        return holdsThread.getAndSet(false) ? Optional.of(servlet) : Optional.empty();
    }

    @Override
    public long bytes() {
        return bytes;
    }

    @Override
    public void admitted() {
        holdsThread.set(true);
        resume();
    }

    @Override
    public void refused() {
        resume();
    }

    private void resume() {
        try {
            requireNonNull(suspension).resume(downstream -> handler.accept(downstream, this));
        } catch (RuntimeException clientIsGone) {
            ended();
        }
    }

    private void ended() {
        bulkhead.withdraw(servlet, this);
        claim().ifPresent(bulkhead::giveBack);
    }
}
