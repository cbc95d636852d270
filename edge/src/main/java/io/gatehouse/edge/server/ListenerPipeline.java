package io.gatehouse.edge.server;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.edge.flow.LimitLog;
import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.Wire;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelPipeline;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.socket.SocketChannel;
import io.netty.handler.codec.ByteToMessageDecoder;
import io.netty.handler.codec.DecoderException;
import io.netty.handler.codec.haproxy.HAProxyMessage;
import io.netty.handler.codec.haproxy.HAProxyMessageDecoder;
import io.netty.handler.codec.http2.Http2FrameCodecBuilder;
import io.netty.handler.codec.http2.Http2MultiplexHandler;
import io.netty.handler.codec.http2.Http2Settings;
import io.netty.handler.ssl.AbstractSniHandler;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.ApplicationProtocolNegotiationHandler;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.concurrent.Future;
import java.util.List;
import java.util.Optional;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Builds a client's pipeline in its order: the limits, the PROXY header, TLS, and then one version of HTTP. */
final class ListenerPipeline extends ChannelInitializer<SocketChannel> {
    private static final Logger LOG = Logger.getLogger(ListenerPipeline.class.getName());
    private static final int MAX_CLIENT_HELLO = 16 << 10;
    private static final int STREAM_WINDOW = 256 << 10;
    private static final int RESET_WINDOW_SECONDS = 30;
    private static final int MAX_QUEUED_CONTROL_FRAMES = 500;

    private final EdgeServer server;
    private final Listener listener;
    private final LimitLog floodLog = new LimitLog(
            "HTTP/2 connections are closed for too many resets or small frames (gatehouse.http2-max-resets, gatehouse.http2-max-continuations).");
    private final LimitLog proxyLog =
            new LimitLog("Connections of a trusted proxy are closed, because they do not begin with a PROXY header.");

    ListenerPipeline(EdgeServer server, Listener listener) {
        this.server = server;
        this.listener = listener;
    }

    @Override
    protected void initChannel(SocketChannel channel) {
        ClientConnection connection = new ClientConnection(server, listener, channel);
        channel.pipeline().addLast(connection);
        if (!server.table.admit(connection)) {
            connection.cut();
        } else if (listener.proxyProtocol()
                && Cidr.anyContains(
                        server.limits.trustedProxies(), connection.peer().address())) {
            channel.pipeline().addLast(new HAProxyMessageDecoder(4096), new ProxyHeader(connection));
        } else {
            admit(channel.pipeline(), connection);
        }
    }

    private void admit(ChannelPipeline pipeline, ClientConnection connection) {
        if (!server.table.admitFrom(connection.peer().address(), pipeline.channel())) {
            connection.cut();
        } else if (listener.tls().isPresent()) {
            pipeline.addLast(new ServerName(connection), new Handshake(connection));
        } else {
            pipeline.addLast(new PriorKnowledge(connection));
        }
    }

    private static void http1(ChannelPipeline pipeline, ClientConnection connection) {
        Http1RequestDecoder decoder = new Http1RequestDecoder();
        pipeline.addLast(decoder, new Http1ServerHandler(connection, decoder));
    }

    private void http2(ChannelPipeline pipeline, ClientConnection connection) {
        Limits limits = server.limits;
        Http2ServerHandler handler = new Http2ServerHandler(connection, floodLog);
        pipeline.addLast(
                new FrameBoundaries(connection),
                Http2FrameCodecBuilder.forServer()
                        .initialSettings(new Http2Settings()
                                .maxConcurrentStreams(limits.streams())
                                .initialWindowSize(STREAM_WINDOW)
                                .maxHeaderListSize(RequestHeadCheck.MAX_BYTES))
                        .validateRequiredPseudoHeaders(true)
                        .decoderEnforceMaxRstFramesPerWindow(limits.resets(), RESET_WINDOW_SECONDS)
                        .encoderEnforceMaxRstFramesPerWindow(limits.resets(), RESET_WINDOW_SECONDS)
                        .decoderEnforceMaxSmallContinuationFrames(limits.continuations())
                        .encoderEnforceMaxQueuedControlFrames(MAX_QUEUED_CONTROL_FRAMES)
                        .gracefulShutdownTimeoutMillis(0)
                        .build(),
                new Http2MultiplexHandler(handler.streams()),
                handler);
        pipeline.writeAndFlush(Wire.connectionWindow());
    }

    private static void closeFor(ChannelHandlerContext context, Throwable cause) {
        LOG.log(Level.FINE, "A connection has failed before its first request.", cause);
        Loops.cut(context.channel());
    }

    private final class ProxyHeader extends SimpleChannelInboundHandler<HAProxyMessage> {
        private final ClientConnection connection;

        ProxyHeader(ClientConnection connection) {
            this.connection = connection;
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, HAProxyMessage header) {
            // A proxy's own health check names no client.
            Optional.ofNullable(header.sourceAddress())
                    .flatMap(Cidr::address)
                    .ifPresent(source -> connection.comesFrom(source.getHostAddress(), header.sourcePort()));
            admit(context.pipeline(), connection);
            context.pipeline().remove(this);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            if (cause instanceof DecoderException) {
                proxyLog.reached(connection.peer().address());
            }
            closeFor(context, cause);
        }
    }

    private final class ServerName extends AbstractSniHandler<ServerTls> {
        private final ClientConnection connection;

        ServerName(ClientConnection connection) {
            super(MAX_CLIENT_HELLO, 0);
            this.connection = connection;
        }

        @Override
        protected Future<ServerTls> lookup(ChannelHandlerContext context, @Nullable String name) {
            return context.executor().newSucceededFuture(connection.chooseTls(name));
        }

        @Override
        protected void onLookupComplete(
                ChannelHandlerContext context, @Nullable String name, Future<ServerTls> chosen) {
            if (!chosen.isSuccess()) {
                closeFor(context, chosen.cause());
                return;
            }
            SslHandler handler = chosen.getNow().newHandler(context.alloc(), server.workers);
            // The connection's own deadline covers it.
            handler.setHandshakeTimeoutMillis(0);
            context.pipeline().replace(this, "tls", handler);
        }
    }

    private final class Handshake extends ApplicationProtocolNegotiationHandler {
        private final ClientConnection connection;

        Handshake(ClientConnection connection) {
            super(ApplicationProtocolNames.HTTP_1_1);
            this.connection = connection;
        }

        @Override
        protected void configurePipeline(ChannelHandlerContext context, String protocol) {
            connection.secured(context.pipeline().get(SslHandler.class).engine().getSession());
            if (protocol.equals(ApplicationProtocolNames.HTTP_2)) {
                http2(context.pipeline(), connection);
            } else {
                http1(context.pipeline(), connection);
            }
        }

        @Override
        protected void handshakeFailure(ChannelHandlerContext context, Throwable cause) {
            closeFor(context, cause);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            closeFor(context, cause);
        }
    }

    /** Without TLS, a client that knows of HTTP/2 simply begins with its preface. */
    private final class PriorKnowledge extends ByteToMessageDecoder {
        private static final String PREFACE = "PRI * HTTP/2";

        private final ClientConnection connection;

        PriorKnowledge(ClientConnection connection) {
            this.connection = connection;
        }

        @Override
        protected void decode(ChannelHandlerContext context, ByteBuf in, List<Object> out) {
            String start = in.toString(in.readerIndex(), Math.min(in.readableBytes(), PREFACE.length()), ISO_8859_1);
            if (start.equals(PREFACE)) {
                http2(context.pipeline(), connection);
            } else if (PREFACE.startsWith(start)) {
                return;
            } else {
                http1(context.pipeline(), connection);
            }
            context.pipeline().remove(this);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            closeFor(context, cause);
        }
    }
}
