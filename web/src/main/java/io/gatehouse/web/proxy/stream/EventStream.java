package io.gatehouse.web.proxy.stream;

import io.gatehouse.web.http.ContainerQuirks;
import io.gatehouse.web.http.Exchange;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/** Server-sent events, passed on as they come. */
public final class EventStream extends OpenStream implements AsyncListener {
    private final HttpServletRequest container;
    private final OutputStream toClient;
    private final Runnable breaker;
    private volatile @Nullable AsyncContext async;

    public EventStream(StreamLink link, Exchange exchange) throws IOException {
        super(link);
        this.container = exchange.container();
        this.toClient = exchange.response().getOutputStream();
        this.breaker = new ContainerQuirks(container).breaker();
    }

    @Override
    public void start(Runnable finished) {
        AsyncContext started = container.startAsync();
        started.setTimeout(0);
        started.addListener(this);
        async = started;
        register(finished);
        relayInBackground();
    }

    @Override
    void deliver(byte[] bytes, int count) throws IOException {
        // A server recycles a finished response for another client, so nothing may be written after the end.
        synchronized (this) {
            if (async == null) {
                throw new ClosedChannelException();
            }
            toClient.write(bytes, 0, count);
            toClient.flush();
        }
    }

    @Override
    void closeClient(boolean whole) {
        if (!whole && async != null) {
            // Also frees a write that is stuck on a client who does not read.
            breaker.run();
        }
        AsyncContext open = detach();
        if (open != null) {
            open.complete();
        }
    }

    private synchronized @Nullable AsyncContext detach() {
        AsyncContext open = async;
        async = null;
        return open;
    }

    @Override
    public void onComplete(AsyncEvent event) {
        detach();
        close(false);
    }

    @Override
    public void onError(AsyncEvent event) {
        close(false);
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        close(false);
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
