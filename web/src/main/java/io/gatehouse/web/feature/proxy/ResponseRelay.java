package io.gatehouse.web.feature.proxy;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.core.session.SessionWatch;
import io.gatehouse.web.feature.proxy.stream.EventStream;
import io.gatehouse.web.feature.proxy.stream.Relay;
import io.gatehouse.web.feature.proxy.stream.StreamLink;
import io.gatehouse.web.feature.proxy.stream.Tunnel;
import io.gatehouse.web.feature.proxy.transport.BackendResponse;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Optional;

/** Passes a back end's response to the client, and sees to the connection afterwards. */
record ResponseRelay(Relay relay, Duration timeout, Duration streamIdleTimeout, Duration tunnelTouchInterval) {

    void send(Exchange exchange, Attempts.Answer answer, boolean tunnelAsked) throws IOException {
        BackendResponse response = answer.response();
        boolean keptOpen = false;
        try {
            copyHead(response, exchange.response());
            Optional<Continuation.Slot> slot = exchange.get(Continuation.Slot.class);
            if (response.status() == 101) {
                if (!tunnelAsked || slot.isEmpty()) {
                    throw new Refusal(502, "The application switched protocols without being asked.");
                }
                slot.get().set(tunnel(exchange, answer, slot.get().downstream()));
                keptOpen = true;
            } else if (isEventStream(exchange, response) && slot.isPresent() && startsUnchanged(exchange)) {
                slot.get()
                        .set(new EventStream(
                                link(answer, watch(exchange), Optional.empty()),
                                slot.get().downstream()));
                keptOpen = true;
            } else {
                copyBody(answer, exchange.response());
                keptOpen = response.keepAlive();
                if (keptOpen) {
                    answer.server().giveBack(answer.connection());
                }
            }
        } finally {
            if (!keptOpen) {
                answer.connection().close();
            }
        }
    }

    private static void copyHead(BackendResponse response, HttpServletResponse client) {
        client.setStatus(response.status());
        response.headers().forEach(line -> client.addHeader(line.name(), line.value()));
        if (response.length() >= 0) {
            client.setContentLengthLong(response.length());
        }
    }

    /** A user's own response wrapper expects the body before its filter returns, so there the thread stays. */
    private static boolean isEventStream(Exchange exchange, BackendResponse response) {
        return response.length() < 0
                && response.status() == 200
                && !exchange.method().equals("HEAD")
                && !exchange.isResponseWrapped()
                && HeaderText.mediaType(response.headers().first("Content-Type"))
                        .equals("text/event-stream");
    }

    /** A filter that rewrites the body needs it before it returns, so there the thread stays, too. */
    private boolean startsUnchanged(Exchange exchange) throws IOException {
        relay.requireRoom(exchange.connection().secure());
        exchange.response().flushBuffer();
        return !exchange.reply().isPiped();
    }

    private Tunnel tunnel(Exchange exchange, Attempts.Answer answer, Downstream downstream) throws IOException {
        relay.requireRoom(exchange.connection().secure());
        exchange.response().setHeader("Upgrade", "websocket");
        exchange.response().setHeader("Connection", "Upgrade");
        exchange.reply().commit();
        return Tunnel.open(
                link(
                        answer,
                        watch(exchange).filter(any -> !tunnelTouchInterval.isZero()),
                        Optional.of(tunnelTouchInterval)),
                exchange,
                downstream);
    }

    private static Optional<SessionWatch> watch(Exchange exchange) {
        return Session.of(exchange).flatMap(Session::watch);
    }

    private StreamLink link(Attempts.Answer answer, Optional<SessionWatch> session, Optional<Duration> touchInterval) {
        return new StreamLink(
                relay,
                answer.connection(),
                answer.response().body(),
                timeout,
                streamIdleTimeout,
                session,
                touchInterval);
    }

    /** Whatever has arrived is flushed before waiting for more, so slow responses flow and quick ones go in one piece. */
    private static void copyBody(Attempts.Answer answer, HttpServletResponse client) throws IOException {
        ClientSide out = new ClientSide(client.getOutputStream());
        answer.connection().beforeWait(out::flush);
        byte[] buffer = answer.connection().buffer();
        try {
            InputStream body = answer.response().body();
            for (int count = body.read(buffer); count >= 0; count = body.read(buffer)) {
                out.write(buffer, count);
            }
        } catch (IOException e) {
            if (out.failed) {
                throw e;
            }
            throw e instanceof SocketTimeoutException
                    ? new Refusal(504, "The application did not finish its answer in time.", e)
                    : new Refusal(502, "The application broke off its answer.", e);
        }
    }

    /** Remembers whether a fault was the client's, because it may surface inside a read from the back end. */
    private static final class ClientSide {
        private final OutputStream out;
        private boolean unflushed;
        private boolean failed;

        ClientSide(OutputStream out) {
            this.out = out;
        }

        void write(byte[] bytes, int count) throws IOException {
            failed = true;
            out.write(bytes, 0, count);
            failed = false;
            unflushed = true;
        }

        void flush() throws IOException {
            if (unflushed) {
                failed = true;
                out.flush();
                failed = false;
                unflushed = false;
            }
        }
    }
}
