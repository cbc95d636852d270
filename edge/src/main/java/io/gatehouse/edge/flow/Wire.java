package io.gatehouse.edge.flow;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.handler.codec.http2.DefaultHttp2DataFrame;
import io.netty.handler.codec.http2.DefaultHttp2Headers;
import io.netty.handler.codec.http2.DefaultHttp2WindowUpdateFrame;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2WindowUpdateFrame;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Headers and chunks as HTTP/1.1 and HTTP/2 carry them. {@link Headers} has made sure that they cannot break a line. */
public final class Wire {
    private static final byte[] LINE_END = {'\r', '\n'};
    private static final int SMALLEST_DIRECT = 16 << 10;

    private Wire() {}

    public static StringBuilder append(StringBuilder head, Headers headers) {
        for (Headers.Line line : headers) {
            head.append(line.name()).append(": ").append(line.value()).append("\r\n");
        }
        return head;
    }

    /** One buffer of some text, the bytes as a chunk or as they are, and more text. */
    public static ByteBuf http1(
            CharSequence before, byte[] bytes, int offset, int count, boolean chunked, String after) {
        byte[] start = (chunked && count > 0 ? before + Integer.toHexString(count) + "\r\n" : before.toString())
                .getBytes(ISO_8859_1);
        int tail = chunked && count > 0 ? LINE_END.length : 0;
        return buffer(start.length + count + tail + after.length())
                .writeBytes(start)
                .writeBytes(bytes, offset, count)
                .writeBytes(LINE_END, 0, tail)
                .writeBytes(after.getBytes(ISO_8859_1));
    }

    /** A large one is of the kind that the socket takes, which spares a copy. {@link Outbox#send} sees to its release. */
    private static ByteBuf buffer(int size) {
        return size < SMALLEST_DIRECT
                ? Unpooled.wrappedBuffer(new byte[size]).clear()
                : Loops.BUFFERS.directBuffer(size, size);
    }

    /** Without those that HTTP/2 forbids. */
    public static Http2Headers http2(Headers headers) {
        Http2Headers fields = new DefaultHttp2Headers(false);
        for (Headers.Line line : headers) {
            if (!HeaderText.isHopByHop(line.name()) || line.is("TE") || line.is("Trailer")) {
                fields.add(line.name().toLowerCase(Locale.ROOT), line.value().strip());
            }
        }
        return fields;
    }

    public static Http2DataFrame http2(byte[] bytes, int offset, int count, boolean last) {
        return new DefaultHttp2DataFrame(
                count == 0 ? Unpooled.EMPTY_BUFFER : buffer(count).writeBytes(bytes, offset, count), last);
    }

    /** Without HTTP/2's pseudo-headers. */
    public static List<Headers.Line> lines(Iterator<? extends Map.Entry<CharSequence, CharSequence>> fields) {
        List<Headers.Line> lines = new ArrayList<>(16);
        fields.forEachRemaining(field -> {
            if (field.getKey().isEmpty() || field.getKey().charAt(0) != ':') {
                lines.add(new Headers.Line(
                        field.getKey().toString(), field.getValue().toString()));
            }
        });
        return lines;
    }

    /** Tells the sender of a stream that it may send so many more bytes. */
    public static void grant(Channel stream, int bytes) {
        if (bytes > 0) {
            Loops.run(stream, () -> {
                if (stream.isActive()) {
                    stream.writeAndFlush(new DefaultHttp2WindowUpdateFrame(bytes));
                }
            });
        }
    }

    /** Makes the connection's window so wide that streams which are not read cannot hold up the others. */
    public static Http2WindowUpdateFrame connectionWindow() {
        return new DefaultHttp2WindowUpdateFrame(1 << 30);
    }

    /** Padding counts against the window too, and no reader will grant it again. */
    public static void receive(Channel stream, Http2DataFrame frame, Inbox inbox) {
        inbox.add(frame.content());
        if (frame.isEndStream()) {
            inbox.end();
        } else {
            grant(stream, frame.initialFlowControlledBytes() - frame.content().readableBytes());
        }
    }
}
