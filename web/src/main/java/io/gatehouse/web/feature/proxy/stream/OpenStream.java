package io.gatehouse.web.feature.proxy.stream;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.session.SessionWatch;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A response that goes on after its request's thread has left. While it is idle it holds no thread. */
abstract class OpenStream implements Continuation {
    private static final Logger LOG = Logger.getLogger(OpenStream.class.getName());

    private final StreamLink link;

    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable ClientStream client;
    private final AtomicReference<@Nullable Runnable> finished = new AtomicReference<>();
    private volatile long lastTraffic = System.nanoTime();
    private volatile boolean awaitsClient;
    private long lastTouch = lastTraffic;

    OpenStream(StreamLink link) {
        this.link = link;
    }

    /** Sends bytes on to the client and flushes them. */
    abstract void deliver(byte[] bytes, int count) throws IOException;

    /** The session is over, or the stream has been idle for too long. */
    void dismiss() {
        close(false);
    }

    final StreamLink link() {
        return link;
    }

    final void register(Runnable whenFinished) {
        link.relay().opened(this);
        finished.set(whenFinished);
        if (closed.get()) {
            finish();
        }
    }

    final void noteTraffic() {
        lastTraffic = System.nanoTime();
    }

    final ClientStream client() {
        return requireNonNull(client);
    }

    final void relayTo(ClientStream connected) {
        client = connected;
        if (closed.get()) {
            connected.close(false);
        } else {
            relaySoon();
        }
    }

    private void relay() {
        Inbox fromBackend = link.call().body();
        awaitsClient = false;
        try {
            for (int room = client().room(); fromBackend.isReady(); room = client().room()) {
                noteTraffic();
                if (room == 0) {
                    awaitsClient = true;
                    client().whenRoom(this::relaySoon);
                    return;
                }
                try (Inbox.Piece piece = fromBackend.readSome(room)) {
                    if (piece == null) {
                        client().trailers(link.call().trailers());
                        close(true);
                        return;
                    }
                    deliver(piece.bytes(), piece.count());
                }
                noteTraffic();
            }
            fromBackend.whenReady(this::relaySoon);
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.FINE, "A stream has broken.", e);
            close(false);
        }
    }

    private void relaySoon() {
        if (!closed.get()) {
            link.relay().execute(this::relay);
        }
    }

    /** For an event loop, which must not wait for what closing runs. */
    final void closeSoon() {
        link.relay().execute(() -> close(false));
    }

    final void check() {
        long now = System.nanoTime();
        try {
            // A client that does not read has a timeout of its own.
            if ((!awaitsClient && now - lastTraffic > link.idleTimeout().toNanos())
                    || !link.session().map(SessionWatch::isAlive).orElse(true)) {
                // Closing may have to wait for a write, and the other streams must not wait with it.
                link.relay().execute(this::dismiss);
            } else if (lastTraffic - lastTouch > 0
                    && link.touchInterval()
                            .filter(every -> now - lastTouch > every.toNanos())
                            .isPresent()) {
                lastTouch = now;
                link.session().ifPresent(SessionWatch::touch);
            }
        } catch (RuntimeException e) {
            // Whether the session lives cannot be told, so nobody stays connected on a guess.
            LOG.log(Level.FINE, "A stream's session cannot be checked.", e);
            link.relay().execute(this::dismiss);
        }
    }

    /** {@code whole} if the back end ended the stream properly. */
    final void close(boolean whole) {
        if (closed.compareAndSet(false, true)) {
            link.call().close();

            try {
                Optional.ofNullable(client).ifPresent(open -> open.close(whole));
            } catch (RuntimeException e) {
                LOG.log(Level.FINE, "The client had gone already.", e);
            } finally {
                finish();
            }
        }
    }

    @Override
    public final void cancel() {
        link.call().close();
    }

    /** Once it has been both registered and closed, in whichever order. */
    private void finish() {
        link.relay().closed(this);
        Optional.ofNullable(finished.getAndSet(null)).ifPresent(Runnable::run);
    }
}
