package io.gatehouse.web.feature.proxy.transport;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.List;
import org.apache.hc.core5.http.HttpException;
import org.apache.hc.core5.http.impl.io.ChunkedOutputStream;
import org.apache.hc.core5.http.impl.io.ContentLengthOutputStream;
import org.apache.hc.core5.http.impl.io.SessionOutputBufferImpl;

/** One HTTP/1.1 connection to a back end. It follows no redirects, keeps no cookies and decodes no content. */
public final class BackendConnection implements AutoCloseable {
    private static final int BUFFER_BYTES = 16_384;

    private final ChannelSocket socket;
    private final OutputStream out;
    private final ResponseReader reader;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private final SessionOutputBufferImpl outBuffer = new SessionOutputBufferImpl(4096);
    private final long openedAt = System.nanoTime();
    private long idleSince = openedAt;
    private boolean reused;
    private boolean reusable;

    BackendConnection(ChannelSocket socket, Socket streams) throws IOException {
        this.socket = socket;
        this.out = streams.getOutputStream();
        this.reader = new ResponseReader(streams.getInputStream());
    }

    /** A fault of the client's body is a {@link Refusal}; one of the back end an {@link IOException}. */
    public BackendResponse exchange(BackendRequest request, String host, Duration timeout) throws IOException {
        socket.setTimeouts(timeout, timeout);
        socket.beforeWait(() -> {});
        reusable = false;
        try {
            send(request, host);
            reusable = request.allowsReuse();
        } catch (SocketTimeoutException e) {
            return earlyAnswer(request, e, Duration.ZERO, timeout);
        } catch (IOException e) {
            return earlyAnswer(request, e, Duration.ofSeconds(1), timeout);
        }
        return receive(request);
    }

    /** A back end that refuses an upload may answer without reading the rest. */
    private BackendResponse earlyAnswer(
            BackendRequest request, IOException sendFailure, Duration patience, Duration timeout) throws IOException {
        try {
            socket.setTimeouts(patience, patience);
            BackendResponse response = receive(request);
            socket.setTimeouts(timeout, timeout);
            return response;
        } catch (IOException e) {
            sendFailure.addSuppressed(e);
            throw sendFailure;
        }
    }

    private BackendResponse receive(BackendRequest request) throws IOException {
        try {
            return reader.read(request.method().equals("HEAD"));
        } catch (HttpException | Refusal e) {
            throw new java.net.ProtocolException("The response is not valid HTTP.");
        }
    }

    private void send(BackendRequest request, String host) throws IOException {
        StringBuilder head = new StringBuilder(1024);
        head.append(request.method())
                .append(' ')
                .append(request.target())
                .append(" HTTP/1.1\r\nHost: ")
                .append(host)
                .append("\r\n");
        for (Headers.Line line : request.headers()) {
            head.append(line.name()).append(": ").append(line.value()).append("\r\n");
        }
        if (request.length() != 0
                && !request.allowsReuse()
                && !request.headers().has("Connection")) {
            head.append("Connection: close\r\n");
        }
        if (request.length() < 0) {
            head.append("Transfer-Encoding: chunked\r\n");
        } else if (request.length() > 0 || List.of("POST", "PUT", "PATCH").contains(request.method())) {
            head.append("Content-Length: ").append(request.length()).append("\r\n");
        }
        outBuffer.write(head.append("\r\n").toString().getBytes(ISO_8859_1), out);
        if (request.length() != 0) {
            sendBody(request);
        }
        outBuffer.flush(out);
    }

    /** The stream is closed only after a whole body, because closing writes the last chunk. */
    private void sendBody(BackendRequest request) throws IOException {
        OutputStream body = request.length() < 0
                ? new ChunkedOutputStream(outBuffer, out, 2048)
                : new ContentLengthOutputStream(outBuffer, out, request.length());
        long sent = 0;
        for (int count = request.body().read(buffer);
                count >= 0;
                count = request.body().read(buffer)) {
            body.write(buffer, 0, count);
            body.flush();
            sent += count;
        }
        if (sent < request.length()) {
            throw new Refusal(400, "The request's body did not arrive whole.");
        }
        body.close();
    }

    /** For copying a body; one user at a time. */
    public byte[] buffer() {
        return buffer;
    }

    /** Lets the caller flush what it has to the client before a read waits for more. */
    public void beforeWait(Flusher flusher) {
        socket.beforeWait(flusher::flush);
    }

    /** See {@link #beforeWait}. */
    public interface Flusher {
        void flush() throws IOException;
    }

    /** From now on a read that would have to wait throws {@link SocketTimeoutException} at once. */
    public SocketChannel stopWaiting(Duration writeTimeout) {
        socket.setTimeouts(Duration.ZERO, writeTimeout);
        socket.beforeWait(() -> {});
        socket.releaseSelectors();
        return socket.channel();
    }

    /** After a protocol switch. */
    public OutputStream rawOutput() {
        return out;
    }

    /** Whether it came from the pool, where the back end may have closed it at the last moment. */
    public boolean isReused() {
        return reused;
    }

    /** Whether the exchange left the connection fit for another. */
    boolean becomeIdle() {
        idleSince = System.nanoTime();
        reused = true;
        socket.beforeWait(() -> {});
        return reusable && !reader.hasLeftovers();
    }

    boolean isWithin(Duration idle, Duration lifetime) {
        long now = System.nanoTime();
        return now - idleSince < idle.toNanos() && now - openedAt < lifetime.toNanos();
    }

    boolean isQuiet() {
        return socket.isQuiet();
    }

    @Override
    public void close() {
        socket.close();
    }
}
