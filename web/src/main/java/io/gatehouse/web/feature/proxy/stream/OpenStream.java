package io.gatehouse.web.feature.proxy.stream;

import static java.util.Objects.requireNonNull;

import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.session.SessionWatch;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A response that goes on after its request's thread has left. While it is idle it holds no thread. */
abstract class OpenStream implements Continuation {
    private static final Logger LOG = Logger.getLogger(OpenStream.class.getName());

    private final StreamLink link;
    private final SocketChannel channel;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile @Nullable ClientStream client;
    private volatile Runnable finished = () -> {};
    private volatile long lastTraffic = System.nanoTime();
    private long lastTouch = lastTraffic;

    OpenStream(StreamLink link) {
        this.link = link;
        this.channel = link.connection().stopWaiting(link.writeTimeout());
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
        finished = whenFinished;
        link.relay().opened(this);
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
            link.relay().execute(this::relay);
        }
    }

    private void relay() {
        byte[] buffer = link.connection().buffer();
        try {
            for (int count = readNow(buffer); count != 0; count = readNow(buffer)) {
                if (count < 0) {
                    close(true);
                    return;
                }
                deliver(buffer, count);
                noteTraffic();
            }
            link.relay().whenReadable(channel, this::relay);
        } catch (IOException | RuntimeException e) {
            LOG.log(Level.FINE, "A stream has broken.", e);
            close(false);
        }
    }

    /** 0 if nothing is there yet. */
    private int readNow(byte[] buffer) throws IOException {
        try {
            return link.fromBackend().read(buffer);
        } catch (SocketTimeoutException e) {
            return 0;
        }
    }

    final void check() {
        long now = System.nanoTime();
        try {
            if (now - lastTraffic > link.idleTimeout().toNanos()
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
            link.connection().close();
            link.relay().closed(this);
            try {
                Optional.ofNullable(client).ifPresent(open -> open.close(whole));
            } catch (RuntimeException e) {
                LOG.log(Level.FINE, "The client had gone already.", e);
            } finally {
                finished.run();
            }
        }
    }

    @Override
    public final void cancel() {
        link.connection().close();
    }
}
