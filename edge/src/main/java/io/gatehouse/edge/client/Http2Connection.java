package io.gatehouse.edge.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.Wire;
import io.gatehouse.http.Headers;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.codec.http2.DefaultHttp2HeadersFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2GoAwayFrame;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.codec.http2.Http2SettingsFrame;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.codec.http2.Http2StreamChannelBootstrap;
import io.netty.handler.codec.http2.Http2StreamChannelOption;
import io.netty.util.ReferenceCountUtil;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An HTTP/2 connection to a back end, with a stream for each call. */
final class Http2Connection extends ChannelInboundHandlerAdapter {
    private static final int STREAM_WINDOW = 128 << 10;
    private static final int MAX_STREAMS = 100;

    private final Channel channel;
    private final BackendPool pool;
    private final Promise<Http2Connection> ready;
    private final long openedAt = System.nanoTime();
    private long idleSince = openedAt;
    private int mostStreams = MAX_STREAMS;
    private int streams;
    private boolean retired;
    private volatile long lastHeard = openedAt;

    Http2Connection(Channel channel, BackendPool pool) {
        this.channel = channel;
        this.pool = pool;
        this.ready = channel.eventLoop().newPromise();
    }

    /** On the loop. The result is there once the back end has sent its settings. */
    Future<Http2Connection> install() {
        channel.pipeline()
                .addLast(
                        Http2FrameCodecBuilder.forClient()
                                .initialSettings(new Http2Settings()
                                        .pushEnabled(false)
                                        .initialWindowSize(STREAM_WINDOW)
                                        .maxHeaderListSize(BackendResponse.MAX_HEAD_BYTES))
                                .gracefulShutdownTimeoutMillis(0)
                                .build(),
                        // With push switched off, the back end opens no streams.
                        new Http2MultiplexHandler(new ChannelInboundHandlerAdapter()),
                        this);
        channel.writeAndFlush(Wire.connectionWindow());
        return ready;
    }

    /** False if it takes no further stream. */
    synchronized boolean reserve() {
        boolean room = isUsable() && streams < mostStreams;
        streams += room ? 1 : 0;
        return room;
    }

    private boolean isUsable() {
        long now = System.nanoTime();
        return !retired
                && channel.isActive()
                && now - openedAt < pool.settings.lifetime().toNanos()
                && (streams > 0 || now - idleSince < pool.settings.idle().toNanos());
    }

    /** True if it is of no further use. It then closes once its streams have ended. */
    synchronized boolean retireIfStale(boolean anyway) {
        retired = anyway || !isUsable();
        if (retired && streams == 0) {
            Loops.run(channel, channel::close);
        }
        return retired;
    }

    private synchronized void release() {
        streams--;
        idleSince = System.nanoTime();
        retireIfStale(retired);
    }

    /** For a stream that has been reserved. */
    BackendCall newCall(Duration timeout, boolean reused) throws IOException {
        Stream handler = new Stream();
        Future<Http2StreamChannel> opening = new Http2StreamChannelBootstrap(channel)
                .option(Http2StreamChannelOption.AUTO_STREAM_FLOW_CONTROL, false)
                .handler(handler)
                .open();
        opening.addListener(opened -> {
            if (opened.isSuccess()) {
                opening.getNow().closeFuture().addListener(closed -> release());
            } else {
                release();
            }
        });
        Call call = new Call(EdgeClient.await(opening, timeout), timeout, reused);
        handler.call = call;
        return call;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        if (message instanceof Http2SettingsFrame frame) {
            Long most = frame.settings().maxConcurrentStreams();
            synchronized (this) {
                mostStreams = most == null ? mostStreams : (int) Math.min(most, MAX_STREAMS);
            }
            ready.trySuccess(this);
        } else if (message instanceof Http2GoAwayFrame) {
            retireIfStale(true);
        }
        ReferenceCountUtil.release(message);
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        ready.tryFailure(new EOFException("The back end does not speak HTTP/2."));
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (!Http2Exception.isStreamError(requireNonNullElse(
                Http2CodecUtil.getEmbeddedHttp2Exception(cause), new Http2Exception(Http2Error.INTERNAL_ERROR)))) {
            Loops.cut(channel);
        }
    }

    private static final class Stream extends ChannelInboundHandlerAdapter {
        volatile @Nullable Call call;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) throws IOException {
            try {
                requireNonNull(call).receive(message);
            } finally {
                ReferenceCountUtil.release(message);
            }
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            Optional.ofNullable(call).ifPresent(Call::wake);
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            Optional.ofNullable(call)
                    .ifPresent(open -> open.fail(new EOFException("The back end has reset the stream.")));
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            Optional.ofNullable(call)
                    .ifPresent(open -> open.fail(new ProtocolException("The response is not valid HTTP/2.")));
            context.close();
        }
    }

    private final class Call extends BackendCall {
        Call(Channel stream, Duration timeout, boolean reused) {
            super(stream, pool.client.budget, timeout, reused, read -> Wire.grant(stream, read));
        }

        @Override
        public boolean isFullDuplex() {
            return true;
        }

        @Override
        void sendHead(BackendRequest request, String host) throws IOException {
            Http2Headers fields = Wire.http2(request.headers())
                    .method(request.method())
                    .scheme(pool.settings.tls().isPresent() ? "https" : "http")
                    .authority(host)
                    .path(request.target());
            if (request.length() > 0) {
                fields.setLong("content-length", request.length());
            }
            outbox.send(
                    request.headers().size(),
                    List.of(new DefaultHttp2HeadersFrame(fields, request.length() == 0)),
                    () -> {});
        }

        @Override
        void send(byte[] bytes, int offset, int count, boolean last) throws IOException {
            outbox.send(count, List.of(Wire.http2(bytes, offset, count, last)), () -> {});
        }

        void receive(Object message) throws ProtocolException {
            lastHeard = System.nanoTime();
            if (message instanceof Http2DataFrame frame) {
                if (!isAnswered()) {
                    throw new ProtocolException("The body came before the head.");
                }
                Wire.receive(channel, frame, inbox);
            } else if (message instanceof Http2HeadersFrame frame) {
                List<Headers.Line> lines = Wire.lines(frame.headers().iterator());
                BackendResponse head =
                        isAnswered() ? null : BackendResponse.of(frame.headers().getInt(":status", 0), "", lines);
                if (head == null) {
                    receivedTrailers(lines);
                } else {
                    received(head);
                }
                if (frame.isEndStream()) {
                    inbox.end();
                }
            }
        }

        @Override
        void disconnect() {
            // A peer that has vanished without a word would otherwise get every further call.
            if (!isAnswered() && System.nanoTime() - lastHeard >= timeout.toNanos()) {
                retireIfStale(true);
            }
            if (channel.isOpen()) {
                Loops.run(channel, channel::close);
            }
        }
    }
}
