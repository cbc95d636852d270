package io.gatehouse.edge.server;

import io.gatehouse.edge.flow.LimitLog;
import io.gatehouse.edge.flow.Wire;
import io.netty.channel.ChannelHandler;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelInitializer;
import io.netty.handler.codec.http2.DefaultHttp2GoAwayFrame;
import io.netty.handler.codec.http2.DefaultHttp2ResetFrame;
import io.netty.handler.codec.http2.Http2CodecUtil;
import io.netty.handler.codec.http2.Http2DataFrame;
import io.netty.handler.codec.http2.Http2Error;
import io.netty.handler.codec.http2.Http2Exception;
import io.netty.handler.codec.http2.Http2FrameStreamException;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import io.netty.handler.codec.http2.Http2StreamChannel;
import io.netty.handler.codec.http2.Http2StreamChannelOption;
import io.netty.util.ReferenceCountUtil;
import java.time.Duration;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What concerns a whole HTTP/2 connection: its streams' number, its end, and its errors. */
final class Http2ServerHandler extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = Logger.getLogger(Http2ServerHandler.class.getName());

    private final ClientConnection connection;
    private final LimitLog floodLog;
    private int streams;
    private boolean retiring;

    Http2ServerHandler(ClientConnection connection, LimitLog floodLog) {
        this.connection = connection;
        this.floodLog = floodLog;
    }

    ChannelHandler streams() {
        return new ChannelInitializer<Http2StreamChannel>() {
            @Override
            protected void initChannel(Http2StreamChannel stream) {
                // The client may send more only as the filters and the back end take it.
                stream.config().setOption(Http2StreamChannelOption.AUTO_STREAM_FLOW_CONTROL, false);
                stream.pipeline().addLast(new Stream());
                streams++;
                connection.busy();
                stream.closeFuture().addListener(closed -> {
                    streams--;
                    awaitIfIdle();
                });
            }
        };
    }

    private void awaitIfIdle() {
        if (streams == 0) {
            // Closing at once would reset the socket while the client still acknowledges the last response.
            connection.awaitClient(retiring ? Duration.ofSeconds(1) : connection.server.limits.idle());
        }
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event == ClientConnection.Event.RETIRE && !retiring) {
            retiring = true;
            context.writeAndFlush(new DefaultHttp2GoAwayFrame(Http2Error.NO_ERROR));
            awaitIfIdle();
        }
        ReferenceCountUtil.release(event);
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        LOG.log(Level.FINE, "A client's HTTP/2 connection has failed.", cause);
        Http2Exception error = Http2CodecUtil.getEmbeddedHttp2Exception(cause);
        if (error == null) {
            connection.cut();
        } else if (error.error() == Http2Error.ENHANCE_YOUR_CALM) {
            floodLog.reached(connection.peer().address());
        }
    }

    private final class Stream extends ChannelInboundHandlerAdapter {
        private @Nullable Http2Exchange exchange;

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {

            if (message instanceof Http2HeadersFrame frame && exchange == null) {
                exchange = new Http2Exchange(connection, context.channel(), RequestHead.of(frame));
                if (frame.isEndStream()) {
                    exchange.inbox.end();
                }
                exchange.dispatch();
            } else if (message instanceof Http2HeadersFrame && exchange != null) {
                // Trailers are dropped: a back end might take them for headers, which no filter has seen.
                exchange.inbox.end();
            } else if (message instanceof Http2DataFrame frame && exchange != null) {
                Wire.receive(context.channel(), frame, exchange.inbox);
            }
            ReferenceCountUtil.release(message);
        }

        @Override
        public void channelReadComplete(ChannelHandlerContext context) {
            if (exchange != null) {
                exchange.inbox.wake();
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            if (exchange != null) {
                exchange.ended(false);
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LOG.log(Level.FINE, "A client's HTTP/2 stream has failed.", cause);
            context.writeAndFlush(new DefaultHttp2ResetFrame(
                    cause instanceof Http2FrameStreamException failed ? failed.error() : Http2Error.PROTOCOL_ERROR));
            context.close();
        }
    }
}
