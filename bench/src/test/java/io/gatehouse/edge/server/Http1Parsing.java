package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.api.FuzzedDataProvider;
import io.gatehouse.http.Refusal;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.util.List;

/**
 * A fuzz target for the listeners' HTTP/1 parser: whatever the bytes are, it throws nothing, frees every buffer, and
 * reads the same requests however they are split.
 */
public final class Http1Parsing {
    /** Random bytes alone would seldom get past the first line. */
    private static final List<String> WORDS = List.of(
            "GET / HTTP/1.1\r\nHost: a\r\n",
            "POST /a?b HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n",
            "PUT http://a/b HTTP/1.1\r\nHost: a\r\nContent-Length: 3\r\n\r\n",
            "GET / HTTP/1.0\r\n",
            " HTTP/1.1\r\n",
            "Host: ",
            "Content-Length: ",
            "Transfer-Encoding: ",
            "chunked",
            "3\r\nabc\r\n",
            "1;a=\"b\"\r\n",
            "0\r\n",
            "\r\n",
            "\r",
            "\n",
            " ",
            "\t");

    private final UnpooledByteBufAllocator allocator = new UnpooledByteBufAllocator(false, true);
    private final Http1RequestDecoder decoder = new Http1RequestDecoder();
    private final EmbeddedChannel channel = new EmbeddedChannel(decoder);
    private final StringBuilder read = new StringBuilder();

    private Http1Parsing() {
        channel.config().setAllocator(allocator);
    }

    public static void check(FuzzedDataProvider data) throws Exception {
        int piece = data.consumeInt(2, 80);
        StringBuilder sent = new StringBuilder();
        while (data.remainingBytes() > 0) {
            sent.append(
                    data.consumeBoolean()
                            ? data.pickValue(WORDS)
                            : new String(data.consumeBytes(data.consumeInt(1, 8)), ISO_8859_1));
        }
        byte[] bytes = sent.toString().getBytes(ISO_8859_1);
        String whole = new Http1Parsing().parse(bytes, bytes.length);
        for (int size : List.of(1, piece)) {
            assertThat(new Http1Parsing().parse(bytes, size))
                    .as(
                            "%s in pieces of %d",
                            sent.toString().replace("\r", "\\r").replace("\n", "\\n"), size)
                    .isEqualTo(whole);
        }
    }

    private String parse(byte[] bytes, int piece) throws Exception {
        for (int at = 0; at < bytes.length; at += piece) {
            int length = Math.min(piece, bytes.length - at);
            channel.writeInbound(allocator.heapBuffer(length).writeBytes(bytes, at, length));
            for (Object message = channel.readInbound(); message != null; message = channel.readInbound()) {
                take(message);
                ReferenceCountUtil.release(message);
            }
        }
        assertThat(channel.finish()).as("messages after the end").isFalse();
        assertThat(allocator.metric().usedHeapMemory() + allocator.metric().usedDirectMemory())
                .as("bytes that were not freed")
                .isZero();
        return read.toString();
    }

    /** Steers the decoder as {@link Http1ServerHandler} does. */
    private void take(Object message) throws Exception {
        if (message instanceof Refusal refusal) {
            read.append("[refused: ")
                    .append(refusal.status())
                    .append(' ')
                    .append(refusal.reason())
                    .append(']');
        } else if (((HttpObject) message).decoderResult().isFailure()) {
            read.append("[malformed]");
            decoder.stop();
        } else if (message instanceof HttpRequest request) {
            read.append(RequestHead.of(request));
        } else {
            read.append(((HttpContent) message).content().toString(ISO_8859_1));
            if (message instanceof LastHttpContent last) {
                assertThat(last.trailingHeaders().isEmpty())
                        .as("trailers are dropped")
                        .isTrue();
                read.append("[end]");
                decoder.resume(channel.pipeline());
            }
        }
    }
}
