package io.gatehouse.web.component;

import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.page.LogText;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Passes ended sessions from the stores, which outlive reloads, to the listeners of the current configuration. */
public final class SessionEnds implements Consumer<StoredSession>, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(SessionEnds.class.getName());
    private static final int THREADS = 8;
    private static final int MAX_WAITING = 100_000;

    private final ThreadPoolExecutor executor = new ThreadPoolExecutor(
            THREADS,
            THREADS,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(MAX_WAITING),
            Threads.named("session-end"));
    private volatile Commons current = new Commons();

    public SessionEnds() {
        executor.allowCoreThreadTimeOut(true);
    }

    public void follow(Commons commons) {
        current = commons;
    }

    /** Ends one user's sessions in every store. */
    public void endAllOf(long owner) {
        current.stores().forEach(store -> store.endAllOf(owner));
    }

    @Override
    public void accept(StoredSession ended) {
        for (Consumer<StoredSession> listener : current.listenersFor(ended)) {
            try {
                executor.execute(() -> tell(listener, ended));
            } catch (RejectedExecutionException e) {
                LOG.warning("The end of a session is not passed on: too many are waiting, or the gateway is stopping.");
            }
        }
    }

    private static void tell(Consumer<StoredSession> listener, StoredSession ended) {
        try {
            listener.accept(ended);
        } catch (RuntimeException e) {
            LOG.warning(LogText.of("The end of a session could not be passed on: " + e.getMessage()));
        }
    }

    @Override
    public void close() {
        executor.shutdown();
        try {
            if (!executor.awaitTermination(5, TimeUnit.SECONDS)) {
                executor.shutdownNow();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
