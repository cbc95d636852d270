package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.edge.flow.Closed;
import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.flow.Outbox;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.netty.channel.Channel;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One request of a client, and its response. One thread at a time writes the response, and one reads the request's
 * body; neither is an event loop, because both may wait.
 */
public abstract class ServerExchange {
    static final byte[] NOTHING = {};
    private static final int BUFFER_BYTES = 16 << 10;
    private static final Duration PATIENT = Duration.ofDays(365);

    /** {@code reason} is empty for the status's usual phrase. */
    public record ResponseHead(int status, String reason, Headers headers) {}

    final ClientConnection connection;
    final RequestHead request;
    final Inbox inbox;
    final Outbox outbox;
    private final int footprint;
    private final CompletableFuture<Boolean> over = new CompletableFuture<>();
    private final AtomicBoolean delaysShutdown = new AtomicBoolean(true);
    private final AtomicBoolean awaitsContinue;
    private final OutputStream body = new Body();
    private ResponseHead response = new ResponseHead(200, "", new Headers());
    private byte[] buffer = NOTHING;
    private int buffered;
    private long unsent = -1;
    private volatile boolean sent;
    private volatile boolean finished;

    ServerExchange(ClientConnection connection, Channel channel, RequestHead head, IntConsumer onRead) {
        Limits limits = connection.server.limits;
        this.connection = connection;
        this.request = connection.isMisdirected(requireNonNullElse(head.first("Host"), ""))
                ? head.with(new Refusal(
                        421, "This host has other TLS settings than the one for which the connection was made."))
                : head;
        this.inbox = new Inbox(connection.account, onRead);
        this.outbox = new Outbox(channel, connection.account, limits.body(), cause -> {
            if (cause instanceof SocketTimeoutException) {
                stalled();
            } else {
                abort();
            }
        });
        this.footprint = head.footprint();
        this.awaitsContinue = new AtomicBoolean(
                head.length() != 0 && !head.protocol().equals("HTTP/1.0") && head.has("Expect", "100-continue"));
        inbox.expect(limits.body(), limits.leastRate());
        connection.account.add(footprint);
        connection.responding(1);
    }

    /** Sends an interim response. */
    abstract void sendInterim(ResponseHead interim) throws IOException;

    /** {@code head} is given with the first piece, and {@code trailers} with the last. {@code length} is -1 if it is not known. */
    abstract void send(
            @Nullable ResponseHead head, long length, byte[] bytes, int offset, int count, @Nullable Headers trailers)
            throws IOException;

    /** Ends the exchange so that its response does not look complete. */
    public abstract void abort();

    abstract void stalled();

    /** Sends the 101 that has been set. From then on the body is the bare connection, and this what the client sends. */
    public abstract Inbox upgrade() throws IOException;

    public Peer peer() {
        return connection.peer();
    }

    public RequestHead request() {
        return request;
    }

    /** A client that has asked is now told to send it. */
    public InputStream requestBody() throws IOException {
        if (awaitsContinue.getAndSet(false) && !sent) {
            sendInterim(new ResponseHead(100, "", new Headers()));
        }
        return inbox;
    }

    boolean isBodyWithheld() {
        return awaitsContinue.get();
    }

    /** For a call in which the client speaks whenever it likes. */
    public void allowPausesInRequest() {
        inbox.expect(PATIENT, 0);
    }

    public void interim(int status, Headers headers) throws IOException {
        if (!sent && !request.protocol().equals("HTTP/1.0")) {
            outbox.awaitRoom(() -> false);
            sendInterim(new ResponseHead(status, "", headers));
        }
    }

    /** The exchange keeps the headers, and takes their framing as its own business. */
    public void respond(ResponseHead head) {
        Headers headers = head.headers();
        String length = headers.first("Content-Length");
        headers.removeIf(line -> line.is("Content-Length") || line.is("Transfer-Encoding"));
        if (!headers.has("Date")) {
            headers.add("Date", CurrentDate.text());
        }
        unsent = length == null || head.status() == 204 || head.status() < 200 ? -1 : HeaderText.parseLength(length);
        response = head;
    }

    /** Small writes are gathered until a flush, and then it waits while the client is slow. */
    public OutputStream responseBody() {
        return body;
    }

    /** Sends what has been gathered and these bytes, without waiting. For a writer that minds {@link #room}. */
    public void send(byte[] bytes, int count) throws IOException {
        if (finished) {
            throw new ClosedChannelException();
        }
        if (buffered > 0) {
            emit(buffer, 0, buffered, null);
        }
        buffer = NOTHING;
        emit(bytes, 0, count, null);
    }

    public boolean isSent() {
        return sent;
    }

    /** Forgets what has been written. Only while nothing has been sent. */
    public void reset() {
        buffered = 0;
    }

    /** How much can be written now without waiting. */
    public int room() {
        return outbox.hasRoom() ? outbox.pieceSize() : 0;
    }

    /** Runs the callback once, on any thread. It must not wait. */
    public void whenRoom(Runnable callback) {
        outbox.whenRoom(callback);
    }

    /** Ends the response, without waiting. The trailers reach a client that can take them. */
    public void finish(Headers trailers) {
        if (finished) {
            return;
        }
        finished = true;
        if (unsent < 0
                && !sent
                && hasBody()
                && trailers.isEmpty()
                && !response.headers().has("Trailer")
                && (buffered > 0 || !request.protocol().equals("HTTP/2.0"))) {
            unsent = buffered;
        }
        try {
            if (hasBody() && unsent > buffered) {
                emit(buffer, 0, buffered, null);
                abort();
            } else {
                emit(buffer, 0, buffered, trailers);
            }
        } catch (IOException clientIsGone) {
            abort();
        }
    }

    int status() {
        return response.status();
    }

    boolean hasBody() {
        return !request.method().equals("HEAD") && response.status() != 204 && response.status() != 304;
    }

    private void emit(byte[] bytes, int offset, int count, @Nullable Headers trailers) throws IOException {
        boolean first = !sent;
        long length = unsent;
        // More than has been announced would be read as the next response.
        int allowed = !hasBody() ? 0 : length < 0 ? count : (int) Math.min(count, length);
        sent = true;
        unsent = length < 0 ? -1 : length - allowed;
        buffered = 0;
        if (first || allowed > 0 || trailers != null) {
            send(first ? response : null, length, bytes, offset, allowed, trailers);
        }
    }

    /** For a stream, which has no end that a shutdown could wait for. */
    public void markEndless() {
        if (delaysShutdown.getAndSet(false)) {
            connection.responding(-1);
        }
    }

    /** Runs the action, on any thread, if the exchange ends before its response has gone out. It must not wait. */
    public void onClientGone(Runnable action) {
        over.thenAccept(whole -> {
            if (!whole) {
                action.run();
            }
        });
    }

    public boolean isOver() {
        return over.isDone();
    }

    /** Runs a task on a worker thread. If there is none to be had, or the client leaves first, {@code ifDropped} runs instead. */
    public void execute(Runnable task, Runnable ifDropped) {
        try {
            if (!connection.server.workers.startOrQueue(task)) {
                onClientGone(() -> {
                    if (connection.server.workers.withdraw(task)) {
                        ifDropped.run();
                    }
                });
            }
        } catch (RejectedExecutionException busy) {
            refuse(new Refusal(503, "The gateway is busy. Please try again shortly.").withHeader("Retry-After", "5"));
            ifDropped.run();
        }
    }

    /** Answers in plain text, without waiting; or breaks off a response that has begun. */
    public void refuse(Refusal refusal) {
        if (sent) {
            abort();
            return;
        }
        Headers headers = new Headers();
        headers.add("Content-Type", "text/plain;charset=utf-8");
        refusal.headers().forEach(headers::add);
        respond(new ResponseHead(refusal.status(), "", headers));
        buffer = (refusal.reason() + "\n").getBytes(UTF_8);
        buffered = buffer.length;
        finish(new Headers());
    }

    void dispatch() {
        execute(
                () -> {
                    try {
                        if (!isOver()) {
                            connection.server.handler.accept(this);
                        }
                    } catch (RuntimeException | Error e) {
                        abort();
                        throw e;
                    }
                },
                () -> {});
    }

    /** On the loop: the response has gone out whole, or never will. */
    void ended(boolean whole) {
        if (over.isDone()) {
            return;
        }
        markEndless();
        connection.account.add(-footprint);
        inbox.discard();
        outbox.fail(new Closed());
        over.complete(whole);
    }

    private final class Body extends OutputStream {
        @Override
        public void write(int oneByte) throws IOException {
            write(new byte[] {(byte) oneByte}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            if (finished) {
                throw new ClosedChannelException();
            }
            if (buffered + count <= BUFFER_BYTES) {
                if (buffered + count > buffer.length) {
                    buffer = Arrays.copyOf(buffer, Math.min(BUFFER_BYTES, 2 * buffered + count));
                }
                System.arraycopy(bytes, offset, buffer, buffered, count);
                buffered += count;
                return;
            }
            if (buffered > 0) {
                flush();
            }
            for (int done = 0, piece; done < count; done += piece) {
                outbox.awaitRoom(() -> false);
                piece = Math.min(count - done, outbox.pieceSize());
                emit(bytes, offset + done, piece, null);
            }
        }

        @Override
        public void flush() throws IOException {
            if (!finished && (buffered > 0 || !sent)) {
                outbox.awaitRoom(() -> false);
                emit(buffer, 0, buffered, null);
                // An idle stream should hold none.
                buffer = NOTHING;
            }
        }
    }
}
