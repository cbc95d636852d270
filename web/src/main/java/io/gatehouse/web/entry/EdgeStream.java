package io.gatehouse.web.entry;

import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.ClientStream;
import java.io.EOFException;
import java.io.IOException;
import java.util.concurrent.Executor;

/** The client's side of a stream on one of the gateway's own listeners. */
final class EdgeStream implements ClientStream {
    private final ServerExchange exchange;
    private Headers trailers = new Headers();

    EdgeStream(ServerExchange exchange) {
        this.exchange = exchange;
    }

    static void upgrade(ServerExchange exchange, Listener listener, Executor executor) {
        try {
            Inbox fromClient = exchange.upgrade();
            listener.connected(new EdgeStream(exchange));
            deliverWhenReady(fromClient, listener, executor);
        } catch (IOException | Refusal e) {
            exchange.abort();
            listener.disconnected();
        }
    }

    private static void deliverWhenReady(Inbox fromClient, Listener listener, Executor executor) {
        fromClient.whenReady(() -> executor.execute(() -> {
            try {
                while (fromClient.isReady()) {
                    if (!listener.isReadyElse(() -> deliverWhenReady(fromClient, listener, executor))) {
                        return;
                    }
                    try (Inbox.Piece piece = fromClient.readSome(UNKNOWN_ROOM)) {
                        if (piece == null) {
                            throw new EOFException();
                        }
                        listener.received(piece.bytes(), piece.count());
                    }
                }
                deliverWhenReady(fromClient, listener, executor);
            } catch (IOException | RuntimeException e) {
                listener.disconnected();
            }
        }));
    }

    @Override
    public synchronized void write(byte[] bytes, int count) throws IOException {
        exchange.send(bytes, count);
    }

    @Override
    public int room() {
        return exchange.room();
    }

    @Override
    public void whenRoom(Runnable callback) {
        exchange.whenRoom(callback);
    }

    @Override
    public synchronized void trailers(Headers given) {
        trailers = given;
    }

    @Override
    public void close(boolean whole) {
        if (whole) {
            finish();
        } else {
            exchange.abort();
        }
    }

    private synchronized void finish() {
        exchange.finish(trailers);
    }
}
