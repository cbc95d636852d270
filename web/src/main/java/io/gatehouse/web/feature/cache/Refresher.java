package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.component.Threads;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Failures;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.RemainingChain;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Fetches responses anew in the background, after the client has got the stale one (stale-while-revalidate). */
final class Refresher implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(Refresher.class.getName());
    private static final int THREADS = 8;
    private static final int WAITING = 256;

    private final ThreadPoolExecutor threads = new ThreadPoolExecutor(
            THREADS, THREADS, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(WAITING), Threads.named("cache-refresh"));

    Refresher() {
        threads.allowCoreThreadTimeOut(true);
    }

    /** Starts when the request has ended, unless another refresh of this response is under way by then. */
    void refreshAfter(Exchange exchange, CacheContext context, Lookup lookup, String key) {
        Headers plain = lookup.forwarded().copy();
        Lookup.CONDITIONS.forEach(plain::remove);
        Exchange copy = exchange.detachedCopy(plain.copy());
        Lookup anew = new Lookup(lookup.url(), plain, plain, CacheControl.NONE, lookup.audience());
        Next rest = RemainingChain.of(exchange).fork(copy);
        exchange.get(Continuation.Slot.class)
                .ifPresent(slot -> slot.set(new Continuation() {
                    @Override
                    public void start(Runnable finished) {
                        context.cache()
                                .pendingFetches()
                                .lead(key)
                                .ifPresentOrElse(
                                        pending ->
                                                new Job(context, copy, anew, rest, pending, finished).submit(threads),
                                        finished);
                    }

                    @Override
                    public void cancel() {}
                }));
    }

    /** Until {@code finished} runs, the configuration that the request began with stays in service. */
    private record Job(
            CacheContext context,
            Exchange exchange,
            Lookup lookup,
            Next rest,
            PendingFetches.Pending pending,
            Runnable finished) {
        void submit(Executor executor) {
            try {
                executor.execute(this::run);
            } catch (RejectedExecutionException busy) {
                end();
            }
        }

        private void run() {
            Optional<BodyStore.Item> item = lookup.in(context.cache())
                    .item()
                    .filter(found -> found.entry()
                                    .useFor(CacheControl.NONE, context.clock().millis())
                            != Entry.Use.ANSWER);
            try (CacheContext.Held stale = context.hold(item)) {
                if (stale != null) {
                    new Fetch(context, exchange, lookup, stale, pending).run("stale", rest);
                    exchange.reply().commit();
                }
            } catch (IOException | ServletException | RuntimeException e) {
                LOG.log(Level.FINE, "Request " + exchange.id() + ": the refresh failed.", e);
                if (Failures.toRefusal(e).status() < 502) {
                    // A filter may have missed the session. The next client's own request has one.
                    item.ifPresent(context.cache()::remove);
                }
            } finally {
                end();
            }
        }

        private void end() {
            pending.close();
            finished.run();
        }
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
