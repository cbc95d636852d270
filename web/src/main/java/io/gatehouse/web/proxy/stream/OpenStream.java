package io.gatehouse.web.proxy.stream;

import io.gatehouse.web.http.Continuation;
import io.gatehouse.web.session.SessionWatch;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A response that goes on after its request's thread has left. While it is idle it holds no thread. */
abstract class OpenStream implements Continuation {
    private static final Logger LOG = Logger.getLogger(OpenStream.class.getName());

    private final StreamLink link;
    private final SocketChannel channel;
    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile Runnable finished = () -> {};
    private volatile long lastTraffic = System.nanoTime();
    private long lastTouch = lastTraffic;

    OpenStream(StreamLink link) {
        this.link = link;
        this.channel = link.connection().stopWaiting(link.writeTimeout());
    }

    /** Sends bytes on to the client and flushes them. */
    abstract void deliver(byte[] bytes, int count) throws IOException;

    /** {@code whole} if the back end ended the stream properly. */
    abstract void closeClient(boolean whole);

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

    final void relayInBackground() {
        link.relay().execute(this::relay);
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

    final void close(boolean whole) {
        if (closed.compareAndSet(false, true)) {
            link.connection().close();
            link.relay().closed(this);
            try {
                closeClient(whole);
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
