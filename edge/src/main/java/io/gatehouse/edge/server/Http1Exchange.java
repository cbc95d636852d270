package io.gatehouse.edge.server;

import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.flow.Wire;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.ReasonPhrases;
import io.gatehouse.http.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An exchange on an HTTP/1 connection, which it has to itself. */
final class Http1Exchange extends ServerExchange {
    /** The rest of a refused body up to this size is read, to keep the connection. */
    private static final int MAX_SKIPPED = 256 << 10;

    private enum Framing {
        LENGTH,
        CHUNKS,
        UNTIL_CLOSE
    }

    private final Http1ServerHandler handler;
    private volatile Framing framing = Framing.LENGTH;
    private boolean closes;

    Http1Exchange(ClientConnection connection, Channel channel, RequestHead head, Http1ServerHandler handler) {
        super(connection, channel, head, read -> handler.readOn());
        this.handler = handler;
    }

    @Override
    void sendInterim(ResponseHead interim) throws IOException {
        send(text(interim).append("\r\n"), NOTHING, 0, 0, "", connection::wrote);
    }

    @Override
    void send(@Nullable ResponseHead head, long length, byte[] bytes, int offset, int count, @Nullable Headers trailers)
            throws IOException {
        CharSequence start = head == null ? "" : frame(head, length);
        if (trailers == null) {
            send(start, bytes, offset, count, "", connection::wrote);
            return;
        }
        String end = framing != Framing.CHUNKS
                ? ""
                : Wire.append(new StringBuilder("0\r\n"), request.has("TE", "trailers") ? trailers : new Headers())
                        .append("\r\n")
                        .toString();
        boolean keepAlive = !closes;
        send(start, bytes, offset, count, end, () -> handler.responded(this, keepAlive));
    }

    private void send(CharSequence before, byte[] bytes, int offset, int count, String after, Runnable afterwards)
            throws IOException {
        ByteBuf all = Wire.http1(before, bytes, offset, count, framing == Framing.CHUNKS, after);
        outbox.send(all.readableBytes(), List.of(all), afterwards);
    }

    private StringBuilder frame(ResponseHead head, long length) {
        if (head.status() == 101) {
            closes = true;
            return text(head).append("\r\n");
        }
        boolean http10 = request.protocol().equals("HTTP/1.0");
        framing = length >= 0 || !hasBody() ? Framing.LENGTH : http10 ? Framing.UNTIL_CLOSE : Framing.CHUNKS;
        closes = framing == Framing.UNTIL_CLOSE
                || request.fault().isPresent()
                || handler.isRetiring()
                || (http10 ? !request.has("Connection", "keep-alive") : request.has("Connection", "close"))
                || (head.headers().has("Connection")
                        && head.headers().tokens("Connection").contains("close"))
                || (!inbox.isEnded()
                        && (isBodyWithheld()
                                || (head.status() >= 300 && (request.length() < 0 || request.length() > MAX_SKIPPED))));
        head.headers().remove("Connection");
        StringBuilder text = text(head);
        if (framing == Framing.CHUNKS) {
            text.append("Transfer-Encoding: chunked\r\n");
        } else if (length >= 0) {
            text.append("Content-Length: ").append(length).append("\r\n");
        }
        return text.append(closes ? "Connection: close\r\n\r\n" : http10 ? "Connection: keep-alive\r\n\r\n" : "\r\n");
    }

    private static StringBuilder text(ResponseHead head) {
        String reason = head.reason().isEmpty() || HeaderText.hasControls(head.reason())
                ? ReasonPhrases.of(head.status()).orElse("")
                : head.reason();
        return Wire.append(
                new StringBuilder(512)
                        .append("HTTP/1.1 ")
                        .append(head.status())
                        .append(' ')
                        .append(reason)
                        .append("\r\n"),
                head.headers());
    }

    @Override
    public Inbox upgrade() throws IOException {
        if (!inbox.isEnded() || status() != 101) {
            throw new Refusal(502, "Only a 101 to a whole request upgrades a connection.");
        }
        markEndless();
        Inbox fromClient = new Inbox(connection.account, read -> handler.readOn());
        responseBody().flush();
        handler.tunnelTo(fromClient);
        return fromClient;
    }

    /** Where only the end of the connection ends the body, a plain close would look like one. */
    @Override
    public void abort() {
        if (framing == Framing.UNTIL_CLOSE) {
            connection.reset();
        } else {
            connection.cut();
        }
    }

    @Override
    void stalled() {
        connection.reset();
    }
}
