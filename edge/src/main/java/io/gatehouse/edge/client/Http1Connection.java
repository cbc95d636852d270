package io.gatehouse.edge.client;

import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.PrematureChannelClosureException;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpMessage;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** An HTTP/1.1 connection to a back end, with one call at a time. It goes back to its pool as soon as a response is whole. */
final class Http1Connection extends ChannelInboundHandlerAdapter {
    private static final Set<String> ALWAYS_WITH_LENGTH = Set.of("POST", "PUT", "PATCH");

    private final Channel channel;
    private final BackendPool pool;
    private final Decoder decoder = new Decoder();
    private final long openedAt = System.nanoTime();
    private final AtomicReference<@Nullable Call> current = new AtomicReference<>();
    private volatile long idleSince = openedAt;

    Http1Connection(Channel channel, BackendPool pool) {
        this.channel = channel;
        this.pool = pool;
    }

    void install() {
        channel.pipeline().addLast(decoder, this);
    }

    BackendCall newCall(Duration timeout, boolean reused) {
        return new Call(timeout, reused);
    }

    boolean isUsable() {
        long now = System.nanoTime();
        return channel.isActive()
                && now - idleSince < pool.settings.idle().toNanos()
                && now - openedAt < pool.settings.lifetime().toNanos();
    }

    void close() {
        Loops.cut(channel);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) throws IOException {
        try {
            Call call = current.get();
            if (call == null || call.whole) {
                // It would be read as the answer to somebody else's request.
                throw new ProtocolException("The back end has sent more than its response.");
            }
            call.receive(message);
            updateReading();
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        Call call = current.get();
        if (call == null) {
            if (decoder.hasLeftovers()) {
                context.close();
            }
            return;
        }
        if (call.whole
                && call.keepAlive
                && call.delivered
                && !decoder.hasLeftovers()
                && channel.isActive()
                && current.compareAndSet(call, null)) {
            idleSince = System.nanoTime();
            pool.giveBack(this);
        }
        // Only now, or the reader could close the call while it still has the connection.
        call.endIfWhole();
        // The reader may have made room just before reading was switched off.
        updateReading();
        call.wake();
    }

    private void updateReading() {
        Call call = current.get();
        channel.config().setAutoRead(call == null || call.whole || !call.inbox.isFull());
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        Call call = current.get();
        if (call != null) {
            call.whole = call.whole || call.upgraded;
            call.endIfWhole();
            call.fail(new EOFException("The back end has closed the connection."));
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Call call = current.get();
        if (call != null) {
            call.keepAlive = false;
            call.endIfWhole();
            call.fail(cause instanceof IOException known ? known : new IOException(cause));
        }
        channel.unsafe().close(channel.voidPromise());
    }

    private final class Call extends BackendCall {
        private volatile boolean head;
        private volatile boolean chunked;
        private volatile boolean keepAlive;
        private volatile boolean upgraded;
        private boolean interim;
        private boolean whole;
        /** The request has left to its last byte. Before that, the next one would be read as the rest of its body. */
        private boolean delivered;

        Call(Duration timeout, boolean reused) {
            super(Http1Connection.this.channel, pool.client.budget, timeout, reused, read -> {
                if (!Http1Connection.this.channel.config().isAutoRead()) {
                    Loops.run(Http1Connection.this.channel, Http1Connection.this::updateReading);
                }
            });
        }

        @Override
        public boolean isFullDuplex() {
            return false;
        }

        @Override
        void sendHead(BackendRequest request, String host) throws IOException {
            head = request.method().equals("HEAD");
            chunked = request.length() < 0;
            keepAlive = request.allowsReuse()
                    && !request.headers().tokens("Connection").contains("close");
            StringBuilder text = Wire.append(
                    new StringBuilder(1024)
                            .append(request.method())
                            .append(' ')
                            .append(request.target())
                            .append(" HTTP/1.1\r\nHost: ")
                            .append(host)
                            .append("\r\n"),
                    request.headers());
            if (!request.headers().has("Connection")
                    && (pool.settings.poolSize() == 0 || (request.length() != 0 && !keepAlive))) {
                text.append("Connection: close\r\n");
            }
            if (request.headers().has("TE")) {
                text.append("Connection: TE\r\n");
            }
            if (chunked) {
                text.append("Transfer-Encoding: chunked\r\n");
            } else if (request.length() > 0 || ALWAYS_WITH_LENGTH.contains(request.method())) {
                text.append("Content-Length: ").append(request.length()).append("\r\n");
            }
            current.set(this);
            send(Wire.http1(text.append("\r\n"), NOTHING, 0, 0, false, ""), request.length() == 0);
        }

        @Override
        void send(byte[] bytes, int offset, int count, boolean last) throws IOException {
            boolean framed = chunked && !upgraded;
            send(Wire.http1("", bytes, offset, count, framed, framed && last ? "0\r\n\r\n" : ""), last);
        }

        private void send(ByteBuf bytes, boolean last) throws IOException {
            outbox.send(bytes.readableBytes(), List.of(bytes), () -> delivered = last);
        }

        void receive(Object message) throws IOException {
            if (message instanceof HttpObject parsed && parsed.decoderResult().isFailure()) {
                throw parsed.decoderResult().cause() instanceof PrematureChannelClosureException
                        ? new EOFException("The back end has closed the connection.")
                        : new ProtocolException("The response is not valid HTTP.");
            }
            if (message instanceof HttpResponse response) {
                receiveHead(response);
            } else if (message instanceof ByteBuf bytes) {
                inbox.add(bytes);
            } else if (message instanceof HttpContent content && !interim && !upgraded) {
                inbox.add(content.content());
                if (content instanceof LastHttpContent last) {
                    if (!last.trailingHeaders().isEmpty()) {
                        receivedTrailers(Wire.lines(last.trailingHeaders().iteratorCharSequence()));
                    }
                    whole = true;
                }
            }
        }

        void endIfWhole() {
            if (whole) {
                inbox.end();
            }
        }

        private void receiveHead(HttpResponse parsed) throws ProtocolException {
            BackendResponse response = BackendResponse.of(
                    parsed.status().code(),
                    parsed.status().reasonPhrase(),
                    Wire.lines(parsed.headers().iteratorCharSequence()));
            interim = response.isInterim();
            upgraded = response.status() == 101;
            // A body that a 204 announces might still come, and be taken for the next response.
            if (!interim
                    && (upgraded
                            || !HttpUtil.isKeepAlive(parsed)
                            || (response.status() == 204 && decoder.announcedBody))) {
                keepAlive = false;
            }
            received(response);
        }

        @Override
        void disconnect() {
            if (!current.compareAndSet(this, null) && isAnswered()) {
                return;
            }
            if (upgraded) {
                // The client's last words are still to be delivered.
                Loops.run(channel, () -> {
                    channel.writeAndFlush(Unpooled.EMPTY_BUFFER).addListener(ChannelFutureListener.CLOSE);
                    channel.eventLoop().schedule(Http1Connection.this::close, 5, TimeUnit.SECONDS);
                });
            } else {
                Http1Connection.this.close();
            }
        }
    }

    private final class Decoder extends HttpResponseDecoder {
        private boolean announcedBody;
        private boolean midMessage;

        Decoder() {
            super(new HttpDecoderConfig()
                    .setMaxInitialLineLength(32 << 10)
                    .setMaxHeaderSize(BackendResponse.MAX_HEAD_BYTES)
                    .setMaxChunkSize(64 << 10)
                    .setAllowDuplicateContentLengths(true)
                    .setStrictLineParsing(false)
                    .setUseRfc9112TransferEncoding(false));
        }

        @Override
        protected boolean isContentAlwaysEmpty(HttpMessage message) {
            Call call = current.get();
            HttpResponse response = (HttpResponse) message;
            announcedBody = response.status().code() == 204
                    && (HttpUtil.getContentLength(response, 0L) > 0 || HttpUtil.isTransferEncodingChunked(response));
            return (call != null && call.head)
                    || response.status().code() == 101
                    || super.isContentAlwaysEmpty(message);
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws Exception {
            super.decode(context, in, out);
            midMessage = out.isEmpty() || !(out.get(out.size() - 1) instanceof LastHttpContent);
        }

        boolean hasLeftovers() {
            return midMessage || actualReadableBytes() > 0;
        }
    }
}
