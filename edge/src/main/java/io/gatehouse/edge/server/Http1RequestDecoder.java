package io.gatehouse.edge.server;

import io.gatehouse.http.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelPipeline;
import io.netty.handler.codec.http.DefaultHttpHeaders;
import io.netty.handler.codec.http.HttpDecoderConfig;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpHeadersFactory;
import io.netty.handler.codec.http.HttpRequestDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import java.util.List;

/**
 * Netty's parser behind {@link RequestHeadCheck}. It gives one request at a time; what follows stays unread until
 * {@link #resume}. A head that is refused comes out as a {@link Refusal}, and nothing after it.
 */
final class Http1RequestDecoder extends HttpRequestDecoder {
    private enum State {
        HEAD,
        BODY,
        PAUSED,
        STOPPED
    }

    private static final HttpHeadersFactory NO_TRAILERS = new HttpHeadersFactory() {
        /** A back end might take them for headers, which no filter has seen. */
        @Override
        public HttpHeaders newHeaders() {
            return new DefaultHttpHeaders() {
                @Override
                public HttpHeaders add(CharSequence name, Object value) {
                    return this;
                }
            };
        }

        @Override
        public HttpHeaders newEmptyHeaders() {
            return newHeaders();
        }
    };

    private State state = State.HEAD;
    private RequestHeadCheck check = new RequestHeadCheck();

    Http1RequestDecoder() {
        super(new HttpDecoderConfig()
                .setMaxInitialLineLength(RequestHeadCheck.MAX_BYTES)
                .setMaxHeaderSize(RequestHeadCheck.MAX_BYTES)
                .setMaxChunkSize(64 << 10)
                .setStrictLineParsing(true)
                .setTrailersFactory(NO_TRAILERS));
    }

    @Override
    protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) throws Exception {
        if (state == State.STOPPED) {
            in.skipBytes(in.readableBytes());
        }
        if (state == State.HEAD) {
            checkHead(in, out);
        }
        if (state == State.BODY) {
            super.decode(context, in, out);
            if (!out.isEmpty() && out.get(out.size() - 1) instanceof LastHttpContent) {
                state = State.PAUSED;
            }
        }
    }

    private void checkHead(ByteBuf in, List<Object> out) {
        // Old clients send an empty line after a body.
        while (in.readableBytes() >= 2 && in.getShort(in.readerIndex()) == 0x0d0a) {
            in.skipBytes(2);
        }
        try {
            if (check.isComplete(in)) {
                check = new RequestHeadCheck();
                state = State.BODY;
            }
        } catch (Refusal refusal) {
            state = State.STOPPED;
            in.skipBytes(in.readableBytes());
            out.add(refusal);
        }
    }

    /** The handler knows best what the end of the connection means. */
    @Override
    protected void decodeLast(ChannelHandlerContext context, ByteBuf in, List<Object> out) {}

    @Override
    public void channelReadComplete(ChannelHandlerContext context) throws Exception {
        // The superclass reads on until it has a message, which would never end while it is paused.
        if (state == State.PAUSED) {
            context.fireChannelReadComplete();
        } else {
            super.channelReadComplete(context);
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        // The superclass would drop the requests that a client has sent before it stopped sending.
        context.fireUserEventTriggered(event);
    }

    int buffered() {
        return state == State.STOPPED ? 0 : actualReadableBytes();
    }

    /** Whether bytes wait behind the current request. */
    boolean isAhead() {
        return state == State.PAUSED && buffered() > 0;
    }

    void resume(ChannelPipeline pipeline) throws Exception {
        if (state == State.PAUSED) {
            state = State.HEAD;
            if (buffered() > 0) {
                channelRead(pipeline.context(this), Unpooled.EMPTY_BUFFER);
            }
        }
    }

    /** Drops all that follows. */
    void stop() {
        state = State.STOPPED;
    }
}
