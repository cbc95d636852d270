package io.gatehouse.web.entry;

import io.gatehouse.web.core.exchange.ClientStream;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.ClosedChannelException;
import org.jspecify.annotations.Nullable;

/** A response's body that stays open after its thread has left. */
final class AsyncResponse implements ClientStream, AsyncListener {
    private final OutputStream out;
    private final Runnable connectionCloser;
    private final Runnable onClientGone;
    private volatile @Nullable AsyncContext async;

    private AsyncResponse(AsyncContext async, OutputStream out, Runnable connectionCloser, Runnable onClientGone) {
        this.async = async;
        this.out = out;
        this.connectionCloser = connectionCloser;
        this.onClientGone = onClientGone;
    }

    static AsyncResponse start(
            HttpServletRequest request, OutputStream out, Runnable connectionCloser, Runnable onClientGone) {
        AsyncContext async = request.startAsync();
        AsyncResponse response = new AsyncResponse(async, out, connectionCloser, onClientGone);
        async.setTimeout(0);
        async.addListener(response);
        return response;
    }

    /** A server recycles a finished response for another client, so nothing may be written after the end. */
    @Override
    public synchronized void write(byte[] bytes, int count) throws IOException {
        if (async == null) {
            throw new ClosedChannelException();
        }
        out.write(bytes, 0, count);
        out.flush();
    }

    @Override
    public void close(boolean whole) {
        if (!whole && async != null) {
            connectionCloser.run();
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
        onClientGone.run();
    }

    @Override
    public void onError(AsyncEvent event) {
        onClientGone.run();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        onClientGone.run();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}
}
