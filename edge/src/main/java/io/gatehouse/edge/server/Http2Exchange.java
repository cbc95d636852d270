package io.gatehouse.edge.server;

import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.Wire;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.netty.channel.Channel;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2StreamFrame;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An exchange on one stream of an HTTP/2 connection. */
final class Http2Exchange extends ServerExchange {
    private final Channel stream;

    Http2Exchange(ClientConnection connection, Channel stream, RequestHead head) {
        super(connection, stream, head, read -> Wire.grant(stream, read));
        this.stream = stream;
    }

    @Override
    void sendInterim(ResponseHead interim) throws IOException {
        outbox.send(
                interim.headers().size(), List.of(new DefaultHttp2HeadersFrame(fields(interim))), connection::wrote);
    }

    @Override
    void send(@Nullable ResponseHead head, long length, byte[] bytes, int offset, int count, @Nullable Headers trailers)
            throws IOException {
        boolean endsHere = trailers != null && trailers.isEmpty();
        List<Http2StreamFrame> frames = new ArrayList<>(3);
        if (head != null) {
            Http2Headers fields = fields(head);
            if (length >= 0) {
                fields.setLong("content-length", length);
            }
            // gRPC tells of an error in one block of headers that ends the stream.
            frames.add(new DefaultHttp2HeadersFrame(fields, endsHere && count == 0));
        }
        if (count > 0 || (endsHere && head == null)) {
            frames.add(Wire.http2(bytes, offset, count, endsHere));
        }
        if (trailers != null && !endsHere) {
            frames.add(new DefaultHttp2HeadersFrame(Wire.http2(trailers), true));
        }
        outbox.send(
                count + (head == null ? 0 : head.headers().size()),
                frames,
                trailers == null ? connection::wrote : this::responded);
    }

    private static Http2Headers fields(ResponseHead head) {
        Http2Headers fields = Wire.http2(head.headers()).status(String.valueOf(head.status()));
        fields.remove("te");
        return fields;
    }

    private void responded() {
        boolean stillSending = !inbox.isEnded();
        connection.wrote();
        ended(true);
        if (stillSending) {
            reset(Http2Error.NO_ERROR);
        }
    }

    private void reset(Http2Error error) {
        Loops.run(stream, () -> {
            if (stream.isActive()) {
                stream.writeAndFlush(new DefaultHttp2ResetFrame(error));
                stream.close();
            }
        });
    }

    @Override
    public Inbox upgrade() {
        throw new Refusal(502, "An HTTP/2 stream cannot be upgraded.");
    }

    /** Not INTERNAL_ERROR, which Netty would count against the client as a reset that it has provoked. */
    @Override
    public void abort() {
        reset(Http2Error.CANCEL);
    }

    @Override
    void stalled() {
        if (connection.channel.isWritable()) {
            abort();
        } else {
            connection.reset();
        }
    }
}
