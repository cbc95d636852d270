package io.gatehouse.edge.client;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.flow.Closed;
import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.flow.MemoryBudget;
import io.gatehouse.edge.flow.Outbox;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.SetCookie;
import io.netty.channel.Channel;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntConsumer;

/**
 * One request to a back end, and its response. One thread may send the body while another reads the response. It
 * follows no redirects, keeps no cookies and decodes no content.
 */
public abstract class BackendCall implements AutoCloseable {
    static final byte[] NOTHING = {};
    private static final int MAX_INTERIM = 20;

    final Channel channel;
    final Inbox inbox;
    final Outbox outbox;
    private final MemoryBudget.Account account;
    final Duration timeout;
    private final boolean reused;
    private final Queue<BackendResponse> heads = new ConcurrentLinkedQueue<>();
    private int interim;
    private volatile boolean answered;
    private volatile boolean requestEnded;
    private volatile boolean cancelled;
    private volatile boolean evicted;
    private volatile Headers trailers = new Headers();
    private long unsent;
    private volatile long sent;

    BackendCall(Channel channel, MemoryBudget budget, Duration timeout, boolean reused, IntConsumer onRead) {
        this.channel = channel;
        this.timeout = timeout;
        this.reused = reused;
        this.account = budget.open(this::evict);
        this.inbox = new Inbox(account, onRead);
        this.outbox = new Outbox(channel, account, timeout, this::writeFailed);
        inbox.expect(timeout, 0);
    }

    abstract void sendHead(BackendRequest request, String host) throws IOException;

    abstract void send(byte[] bytes, int offset, int count, boolean last) throws IOException;

    /** Gives the connection or the stream up, unless the call has ended properly. */
    abstract void disconnect();

    /** Whether the back end may want to answer while the client still speaks, for as long as both like. */
    public abstract boolean isFullDuplex();

    /** Whether the connection has served before, so that the back end may have closed it at the last moment. */
    public boolean isReused() {
        return reused;
    }

    /** Sends the head. The caller writes the body, if the request has one. */
    public void start(BackendRequest request, String host) throws IOException {
        unsent = request.length();
        requestEnded = unsent == 0;
        sendHead(request, host);
    }

    public boolean isRequestEnded() {
        return requestEnded;
    }

    /** Waits while the back end is slow. False if, with {@code untilAnswered}, the response has come instead. */
    public boolean awaitRoom(boolean untilAnswered) throws IOException {
        outbox.awaitRoom(() -> untilAnswered && answered);
        return !(untilAnswered && answered);
    }

    /** False if there is no room just now. Then the callback runs once, on any thread, when there may be. */
    public boolean hasRoomElse(Runnable callback) {
        boolean room = outbox.hasRoom();
        if (!room) {
            outbox.whenRoom(callback);
        }
        return room;
    }

    /** The most to write after one {@link #awaitRoom}. */
    public int pieceSize() {
        return outbox.pieceSize();
    }

    /** More of the request's body; after a 101, bytes for the bare connection. What exceeds a stated length is dropped. */
    public void write(byte[] bytes, int offset, int count) throws IOException {
        int allowed = requestEnded || unsent < 0 ? count : (int) Math.min(count, unsent);
        boolean last = !requestEnded && unsent > 0 && allowed == unsent;
        unsent -= unsent > 0 ? allowed : 0;
        requestEnded = requestEnded || last;
        sent = System.nanoTime();
        send(bytes, offset, allowed, last);
    }

    /** Throws {@link Refusal} if the body was shorter than stated. */
    public void endRequest() throws IOException {
        if (unsent > 0) {
            throw new Refusal(400, "The request's body did not arrive whole.");
        }
        if (!requestEnded) {
            requestEnded = true;
            send(NOTHING, 0, 0, true);
        }
    }

    /** Whether the head of the final response has come. */
    public boolean isAnswered() {
        return answered;
    }

    /** The status of the final response, if that has come; else 0. */
    public int answeredStatus() {
        return heads.stream()
                .filter(head -> !head.isInterim())
                .mapToInt(BackendResponse::status)
                .findFirst()
                .orElse(0);
    }

    /** The next head, which may be an interim one. The back end may be silent for longer while the request still flows. */
    public BackendResponse nextResponse() throws IOException {
        for (long before = sent; !inbox.await(() -> !heads.isEmpty() || inbox.isReady(), timeout); before = sent) {
            if (sent == before) {
                throw new SocketTimeoutException("No answer within " + timeout.toMillis() + " ms.");
            }
        }
        BackendResponse head = heads.poll();
        if (head == null && inbox.read() < 0) {
            throw new EOFException("The connection was closed without an answer.");
        }
        return requireNonNull(head);
    }

    /** Fails if the body is cut short. After a 101 it is the bare connection. */
    public Inbox body() {
        return inbox;
    }

    /** Complete once the body has been read. */
    public Headers trailers() {
        return trailers;
    }

    /** On the loop. */
    void received(BackendResponse head) throws ProtocolException {
        if (head.isInterim() && ++interim > MAX_INTERIM) {
            throw new ProtocolException("Too many interim responses.");
        }
        heads.add(head);
        answered = !head.isInterim();
    }

    void receivedTrailers(List<Headers.Line> lines) throws ProtocolException {
        Headers all = BackendResponse.headers(lines);
        // No filter sees them, and a client might merge them into the headers.
        all.removeIf(
                line -> HeaderText.isHopByHop(line.name()) || line.is("Content-Length") || line.is(SetCookie.HEADER));
        trailers = all;
    }

    /** After a broken write, an answer may still be there to read. */
    private void writeFailed(IOException cause) {
        if (cause instanceof SocketTimeoutException || !channel.isActive()) {
            fail(cause);
            disconnect();
        }
    }

    public boolean isEvicted() {
        return evicted;
    }

    private void evict() {
        evicted = true;
        fail(new IOException("The gateway has no memory left to buffer it."));
        inbox.discard();
        disconnect();
    }

    void wake() {
        inbox.wake();
        outbox.wake();
    }

    void fail(IOException cause) {
        inbox.fail(cause);
        outbox.fail(cause);
    }

    /** Whether it was closed on our side, which says nothing of the back end's health. */
    public boolean isCancelled() {
        return cancelled;
    }

    /** From any thread, any number of times. Whoever waits for this call fails. */
    @Override
    public void close() {
        cancelled = true;
        inbox.discard();
        disconnect();
        outbox.fail(new Closed());
        account.close();
    }
}
