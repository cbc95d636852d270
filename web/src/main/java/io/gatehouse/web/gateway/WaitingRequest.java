package io.gatehouse.web.gateway;

import io.gatehouse.web.http.Exchange;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** A request that waits, without a thread, for its connector's turn. It is then dispatched again from the start. */
final class WaitingRequest implements AsyncListener {
    private static final String ATTRIBUTE = WaitingRequest.class.getName();
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private final Exchange.Arrival arrival;
    private final WorkerShares shares;
    private final String connector;
    private final AsyncContext async;
    private final Runnable onAdmission = this::admitted;
    private final AtomicBoolean holdsThread = new AtomicBoolean();

    private WaitingRequest(Exchange.Arrival arrival, WorkerShares shares, String connector, AsyncContext async) {
        this.arrival = arrival;
        this.shares = shares;
        this.connector = connector;
        this.async = async;
    }

    static void suspend(HttpServletRequest request, Exchange.Arrival arrival, WorkerShares shares, String connector) {
        WaitingRequest waiting = new WaitingRequest(arrival, shares, connector, request.startAsync());
        request.setAttribute(ATTRIBUTE, waiting);
        waiting.async.setTimeout(PATIENCE.toMillis());
        waiting.async.addListener(waiting);
        if (!shares.await(connector, waiting.onAdmission)) {
            waiting.async.dispatch("/");
        }
    }

    /** Present if the request has waited before. */
    static Optional<WaitingRequest> of(HttpServletRequest request) {
        return Optional.ofNullable((WaitingRequest) request.getAttribute(ATTRIBUTE));
    }

    /** The request as it first came: a second dispatch shows a decoded path. */
    Exchange.Arrival arrival() {
        return arrival;
    }

    /** The connector for which a thread is held, now the caller's to give back. Nothing if waiting was in vain. */
    Optional<String> claim() {
        return holdsThread.getAndSet(false) ? Optional.of(connector) : Optional.empty();
    }

    private void admitted() {
        holdsThread.set(true);
        try {
            async.dispatch("/");
        } catch (RuntimeException clientIsGone) {
            claim().ifPresent(shares::giveBack);
        }
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        if (shares.withdraw(connector, onAdmission)) {
            async.dispatch("/");
        }
    }

    @Override
    public void onError(AsyncEvent event) {
        onComplete(event);
    }

    @Override
    public void onComplete(AsyncEvent event) {
        shares.withdraw(connector, onAdmission);
        claim().ifPresent(shares::giveBack);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
