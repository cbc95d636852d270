package io.gatehouse.web.feature.proxy;

import io.gatehouse.edge.client.BackendCall;
import io.gatehouse.edge.client.BackendRequest;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Downstream;
import java.io.IOException;
import java.io.InputStream;
import java.net.SocketTimeoutException;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Sends a request's body to a back end: on the request's own thread, or on another one while the response already flows. */
final class Upload implements AutoCloseable {
    private final BackendCall call;
    private final InputStream body;
    private final CountDownLatch ended = new CountDownLatch(1);
    private @Nullable Thread pump;
    private boolean inBackground;
    private boolean closed;
    private volatile @Nullable RuntimeException fault;

    Upload(BackendCall call, InputStream body) {
        this.call = call;
        this.body = body;
    }

    /** Returns when the body has been sent, or is being sent, or is of no more use. A fault of the client's is a {@link Refusal}. */
    void send(BackendRequest request, Optional<Downstream> client, Executor threads) throws SocketTimeoutException {
        boolean duplex = client.filter(Downstream::isFullDuplex).isPresent();
        if (duplex && request.length() < 0 && call.isFullDuplex()) {
            if (HeaderText.mediaType(request.headers().first("Content-Type")).startsWith("application/grpc")) {
                client.orElseThrow().allowPausesInRequest();
            }
            goOnIn(threads);
            return;
        }
        try {
            // A back end that answers early either refuses the upload, or echoes it as it comes.
            if (!copy(true) && call.answeredStatus() < 300) {
                if (duplex) {
                    goOnIn(threads);
                } else {
                    copy(false);
                }
            }
        } catch (IOException e) {
            if (e instanceof SocketTimeoutException timeout && !call.isAnswered()) {
                throw timeout;
            }
            // Reading the response tells the rest.
        }
    }

    /** False if it has stopped because the answer has come. */
    private boolean copy(boolean untilAnswered) throws IOException {
        byte[] buffer = new byte[2048];
        while (!call.isRequestEnded()) {
            if (!call.awaitRoom(untilAnswered)) {
                return false;
            }
            int count = read(buffer);
            if (count < 0) {
                call.endRequest();
            } else {
                call.write(buffer, 0, count);
            }
            // It grows only for a client that fills it, and shrinks when memory is short.
            int size = Math.min(call.pieceSize(), count == buffer.length ? 4 * count : buffer.length);
            buffer = size == buffer.length ? buffer : new byte[size];
        }
        return true;
    }

    private int read(byte[] buffer) {
        try {
            return body.read(buffer);
        } catch (IOException e) {
            throw new Refusal(400, "The request's body did not arrive whole.", e);
        }
    }

    private void goOnIn(Executor threads) {
        threads.execute(() -> {
            try {
                if (enter(Thread.currentThread())) {
                    copy(false);
                }
            } catch (IOException backEndHasStopped) {
                // Reading the response tells the rest.
            } catch (RuntimeException e) {
                fault = e;
                call.close();
            } finally {
                enter(null);
                ended.countDown();
            }
        });
        inBackground = true;
    }

    private synchronized boolean enter(@Nullable Thread thread) {
        pump = thread;
        return !closed;
    }

    boolean isInBackground() {
        return inBackground && ended.getCount() > 0;
    }

    /** If the client's body has failed, that is the cause of whatever the call has suffered. */
    void throwIfFailed() {
        RuntimeException cause = fault;
        if (cause != null) {
            throw cause;
        }
    }

    /** Waits until no other thread reads the body, because that ends with the request. */
    @Override
    public void close() {
        if (!inBackground) {
            return;
        }
        synchronized (this) {
            closed = true;
            if (pump != null) {
                pump.interrupt();
            }
        }
        try {
            ended.await();
        } catch (InterruptedException stopping) {
            Thread.currentThread().interrupt();
        }
    }
}
