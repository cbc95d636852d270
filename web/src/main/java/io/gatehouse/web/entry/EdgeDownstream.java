package io.gatehouse.web.entry;

import io.gatehouse.edge.server.Peer;
import io.gatehouse.edge.server.RequestHead;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.edge.server.ServerExchange.ResponseHead;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Connection;
import io.gatehouse.web.core.exchange.Downstream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A request that came through one of the gateway's own listeners. */
final class EdgeDownstream implements Downstream {
    private final ServerExchange exchange;
    private final RequestHead request;
    private final Connection connection;
    private int describedStatus;
    private String phrase = "";
    private Headers trailers = new Headers();
    /** Whether somebody else will end the exchange. */
    private boolean handedOver;

    private Runnable afterChain = () -> {};

    private EdgeDownstream(ServerExchange exchange) {
        Peer peer = exchange.peer();
        this.exchange = exchange;
        this.request = exchange.request();
        this.connection = new Connection(
                peer.tls().isPresent(),
                request.protocol(),
                peer.address(),
                peer.port(),
                peer.localAddress(),
                peer.localPort(),
                name -> peer.tls().map(tls -> attribute(tls, name)).orElse(null));
    }

    static void serve(ServerExchange exchange, Consumer<Downstream> work) {
        EdgeDownstream downstream = new EdgeDownstream(exchange);
        try {
            work.accept(downstream);
        } catch (RuntimeException | Error e) {
            exchange.abort();
            throw e;
        }
        downstream.afterChain.run();
        if (!downstream.handedOver) {
            exchange.finish(downstream.trailers);
        }
    }

    private static @Nullable Object attribute(Peer.Tls tls, String name) {
        return switch (name) {
            case Connection.CERTIFICATES ->
                tls.certificates().isEmpty() ? null : tls.certificates().toArray(X509Certificate[]::new);
            case Connection.CIPHER_SUITE -> tls.cipherSuite();
            case Connection.TLS_SESSION_ID -> tls.sessionId().isEmpty() ? null : tls.sessionId();
            default -> null;
        };
    }

    @Override
    public Connection connection() {
        return connection;
    }

    @Override
    public String method() {
        return request.method();
    }

    /** What the listener has refused is refused here, so that it gets the usual page and its line in the log. */
    @Override
    public String rawPath() {
        if (request.fault().isPresent()) {
            throw request.fault().get();
        }
        int query = request.target().indexOf('?');
        return query < 0 ? request.target() : request.target().substring(0, query);
    }

    @Override
    public @Nullable String query() {
        int query = request.target().indexOf('?');
        return query < 0 ? null : request.target().substring(query + 1);
    }

    @Override
    public String defaultAuthority() {
        String address = connection.localAddress().replaceFirst("%.*", "");
        return (address.contains(":") ? "[" + address + "]" : address) + ":" + connection.localPort();
    }

    @Override
    public List<Headers.Line> headers() {
        return request.headers();
    }

    @Override
    public RequestBody requestBody(boolean chunked) {
        return new RequestBody(exchange::requestBody, request.length());
    }

    @Override
    public void head(int status, Headers headers) {
        exchange.respond(new ResponseHead(status, status == describedStatus ? phrase : "", headers.copy()));
    }

    @Override
    public OutputStream body() {
        return exchange.responseBody();
    }

    @Override
    public void flush() throws IOException {
        body().flush();
    }

    @Override
    public boolean isSent() {
        return exchange.isSent();
    }

    @Override
    public void reset() {
        exchange.reset();
        trailers = new Headers();
        handedOver = false;
        afterChain = () -> {};
    }

    @Override
    public void abort() {
        handedOver = true;
        afterChain = () -> {};
        exchange.abort();
    }

    @Override
    public long footprint() {
        return 8 << 10;
    }

    @Override
    public Suspension suspend(Runnable onEnd) {
        handedOver = true;
        // Once it has been resumed, its handler gives back what it holds.
        AtomicBoolean waiting = new AtomicBoolean(true);
        afterChain = () -> exchange.onClientGone(() -> {
            if (waiting.get()) {
                onEnd.run();
            }
        });
        return work -> {
            waiting.set(false);
            if (exchange.isOver()) {
                throw new IllegalStateException("The client has gone.");
            }
            exchange.execute(() -> serve(exchange, work), onEnd);
        };
    }

    @Override
    public ClientStream keepOpen(boolean endless, Runnable onClientGone) {
        handedOver = true;
        if (endless) {
            exchange.markEndless();
        }
        exchange.onClientGone(onClientGone);
        return new EdgeStream(exchange);
    }

    @Override
    public void upgrade(ClientStream.Listener listener, Executor executor) {
        handedOver = true;
        afterChain = () -> EdgeStream.upgrade(exchange, listener, executor);
    }

    @Override
    public void interim(int status, Headers headers) throws IOException {
        exchange.interim(status, headers);
    }

    @Override
    public void reasonPhrase(int status, String text) {
        describedStatus = status;
        phrase = text;
    }

    @Override
    public void trailers(Headers given) {
        trailers = given;
    }

    @Override
    public void onClientGone(Runnable action) {
        exchange.onClientGone(action);
    }

    @Override
    public int room() {
        return exchange.room();
    }

    @Override
    public boolean isFullDuplex() {
        return true;
    }

    @Override
    public void allowPausesInRequest() {
        exchange.allowPausesInRequest();
    }
}
