package io.gatehouse.web.feature.proxy;

import io.gatehouse.edge.client.BackendResponse;
import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.core.session.SessionWatch;
import io.gatehouse.web.feature.proxy.stream.OpenResponse;
import io.gatehouse.web.feature.proxy.stream.Relay;
import io.gatehouse.web.feature.proxy.stream.StreamLink;
import io.gatehouse.web.feature.proxy.stream.Tunnel;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Passes a back end's response to the client. What takes long, and no filter needs to see, goes on without the thread. */
record ResponseRelay(Relay relay, Duration timeout, Duration streamIdleTimeout, Duration tunnelTouchInterval) {
    /** So long the head waits for the start of a body of unknown length, to leave in one piece with it. */
    private static final Duration HEAD_DELAY = Duration.ofMillis(50);

    /** {@code upgrade} is the protocol that the client has asked for, and may have. */
    void send(Exchange exchange, Attempts.Answer answer, Optional<String> upgrade) throws IOException {
        BackendResponse response = answer.response();
        Optional<Continuation.Slot> slot = exchange.get(Continuation.Slot.class);
        Optional<Continuation> rest = Optional.empty();
        try {
            copyHead(response, exchange.response());
            slot.ifPresent(own -> own.downstream().reasonPhrase(response.status(), response.reason()));
            if (response.status() == 101) {
                if (upgrade.isEmpty() || slot.isEmpty()) {
                    throw new Refusal(502, "The application switched protocols without being asked.");
                }
                rest = Optional.of(
                        tunnel(exchange, answer, upgrade.get(), slot.get().downstream()));
            } else if (slot.isPresent() && isEventStream(exchange, answer) && startsUnchanged(exchange)) {
                rest = Optional.of(OpenResponse.events(
                        new StreamLink(relay, answer.call(), streamIdleTimeout, watch(exchange), Optional.empty()),
                        slot.get().downstream()));
            } else {
                rest = copyBody(exchange, answer, slot);
            }
            rest.ifPresent(continuation -> slot.orElseThrow().set(continuation));
        } finally {
            if (rest.isEmpty()) {
                answer.close();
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
    private static boolean isEventStream(Exchange exchange, Attempts.Answer answer) {
        BackendResponse response = answer.response();
        return response.length() < 0
                && response.status() == 200
                && !exchange.method().equals("HEAD")
                && !exchange.isResponseWrapped()
                && !answer.upload().isInBackground()
                && HeaderText.mediaType(response.headers().first("Content-Type"))
                        .equals("text/event-stream");
    }

    /** A filter that rewrites the body needs it before it returns, so there the thread stays, too. */
    private boolean startsUnchanged(Exchange exchange) throws IOException {
        relay.requireRoom(exchange.get(Continuation.Slot.class).orElseThrow().downstream());
        exchange.response().flushBuffer();
        return !exchange.reply().isPiped();
    }

    private Tunnel tunnel(Exchange exchange, Attempts.Answer answer, String protocol, Downstream downstream)
            throws IOException {
        relay.requireRoom(downstream);
        answer.upload().close();
        exchange.response().setHeader("Upgrade", protocol);
        exchange.response().setHeader("Connection", "Upgrade");
        exchange.reply().commit();
        StreamLink link = new StreamLink(
                relay,
                answer.call(),
                streamIdleTimeout,
                watch(exchange).filter(any -> !tunnelTouchInterval.isZero()),
                Optional.of(tunnelTouchInterval));
        return Tunnel.open(link, protocol, exchange, downstream);
    }

    private static Optional<SessionWatch> watch(Exchange exchange) {
        return Session.of(exchange).flatMap(Session::watch);
    }

    /** Whatever has arrived is flushed before waiting for more, so slow responses flow and quick ones go in one piece. */
    private Optional<Continuation> copyBody(Exchange exchange, Attempts.Answer answer, Optional<Continuation.Slot> slot)
            throws IOException {
        Inbox body = answer.call().body();
        OutputStream out = exchange.response().getOutputStream();
        if (answer.response().length() < 0 && !body.await(body::isReady, HEAD_DELAY)) {
            out.flush();
        }
        while (true) {
            int room = slot.isPresent() ? slot.get().downstream().room() : ClientStream.UNKNOWN_ROOM;
            if (room == 0 && canLeave(exchange, answer, slot.orElseThrow())) {
                return Optional.of(OpenResponse.download(
                        new StreamLink(relay, answer.call(), timeout, Optional.empty(), Optional.empty()),
                        slot.get().downstream()));
            }
            try (Inbox.Piece piece = read(answer, room == 0 ? ClientStream.UNKNOWN_ROOM : room)) {
                if (piece == null) {
                    slot.ifPresent(
                            own -> own.downstream().trailers(answer.call().trailers()));
                    return Optional.empty();
                }
                out.write(piece.bytes(), 0, piece.count());
            }
            if (!body.isReady()) {
                out.flush();
            }
        }
    }

    private boolean canLeave(Exchange exchange, Attempts.Answer answer, Continuation.Slot slot) {
        return exchange.reply().hasLeft()
                && !exchange.reply().isPiped()
                && !slot.isPinned()
                && slot.get().isEmpty()
                && !answer.upload().isInBackground()
                && relay.hasRoom(slot.downstream());
    }

    private static Inbox.@Nullable Piece read(Attempts.Answer answer, int most) {
        try {
            return answer.call().body().readSome(most);
        } catch (IOException e) {
            answer.upload().throwIfFailed();
            if (answer.call().isCancelled()) {
                throw Attempts.clientGone();
            }
            throw e instanceof SocketTimeoutException
                    ? new Refusal(504, "The application did not finish its answer in time.", e)
                    : new Refusal(502, "The application broke off its answer.", e);
        }
    }
}
