package io.gatehouse.edge.client;

import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.MemoryBudget;
import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.ApplicationProtocolNames;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.Promise;
import io.netty.util.concurrent.PromiseNotifier;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketTimeoutException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Function;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;

/** The event loops and the memory of all connections to back ends. */
public final class EdgeClient implements AutoCloseable {
    /**
     * Not epoll: once a peer has closed, that transport reads all that the kernel holds, however slow the client is.
     */
    final EventLoopGroup loops = Loops.start("backend", NioIoHandler.newFactory());

    final MemoryBudget budget;
    private final Executor handshakes;
    private final Bootstrap bootstrap;

    /** {@code memory} is in bytes. A TLS handshake may wait for an HSM, so it runs on {@code handshakes}. */
    public EdgeClient(long memory, Executor handshakes) {
        this.budget = new MemoryBudget("back ends", memory);
        this.handshakes = handshakes;
        this.bootstrap = new Bootstrap()
                .group(loops)
                .channel(NioSocketChannel.class)
                .disableResolver()
                .option(ChannelOption.ALLOCATOR, Loops.BUFFERS)
                .option(ChannelOption.SO_KEEPALIVE, true)
                // A back end that refuses an upload has often answered before a write to it fails.
                .option(ChannelOption.AUTO_CLOSE, false)
                .option(ChannelOption.RECVBUF_ALLOCATOR, new DefaultMaxMessagesRecvByteBufAllocator(16) {
                    @Override
                    @SuppressWarnings("deprecation") // Netty asks for this type.
                    public Handle newHandle() {
                        return new MaxMessageHandle() {
                            @Override
                            public int guess() {
                                return Math.min(64 << 10, budget.window());
                            }
                        };
                    }
                });
    }

    public BackendPool pool(BackendSettings settings) {
        return new BackendPool(this, settings);
    }

    public long bufferedBytes() {
        return budget.used();
    }

    /** Tries each address of the host. {@code protocol} runs on the loop, before anything is read. */
    <T> T connect(BackendSettings settings, boolean http2, Function<Channel, Future<T>> protocol) throws IOException {
        IOException failure = new UnknownHostException(settings.host());
        for (InetAddress address : InetAddress.getAllByName(settings.host())) {
            Promise<T> ready = loops.next().newPromise();
            ChannelFuture connecting = bootstrap
                    .clone()
                    .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, (int)
                            settings.connectTimeout().toMillis())
                    .handler(new Opening<>(
                            settings.tls().map(engine -> tls(engine.get(), http2)), http2, protocol, ready))
                    .connect(new InetSocketAddress(address, settings.port()));
            connecting.addListener(result -> {
                if (!result.isSuccess()) {
                    ready.tryFailure(result.cause());
                }
            });
            try {
                return await(ready, settings.connectTimeout().multipliedBy(2));
            } catch (IOException e) {
                connecting.channel().close();
                failure = e;
            }
        }
        throw failure;
    }

    private SslHandler tls(SSLEngine engine, boolean http2) {
        if (http2) {
            SSLParameters parameters = engine.getSSLParameters();
            parameters.setApplicationProtocols(new String[] {ApplicationProtocolNames.HTTP_2});
            engine.setSSLParameters(parameters);
        }
        SslHandler handler = new SslHandler(engine, handshakes);
        handler.setHandshakeTimeoutMillis(0);
        return handler;
    }

    static <T> T await(Future<T> result, Duration timeout) throws IOException {
        if (!result.awaitUninterruptibly(timeout.toMillis())) {
            throw new SocketTimeoutException("No connection within " + timeout.toMillis() + " ms.");
        }
        if (!result.isSuccess()) {
            throw result.cause() instanceof IOException known ? known : new IOException(result.cause());
        }
        return result.getNow();
    }

    @Override
    public void close() {
        Loops.stop(loops);
    }

    /** Leads a new connection through its handshake, and then gives way to the protocol's handlers. */
    private static final class Opening<T> extends ChannelInboundHandlerAdapter {
        private final Optional<SslHandler> tls;
        private final boolean http2;
        private final Function<Channel, Future<T>> protocol;
        private final Promise<T> ready;

        Opening(Optional<SslHandler> tls, boolean http2, Function<Channel, Future<T>> protocol, Promise<T> ready) {
            this.tls = tls;
            this.http2 = http2;
            this.protocol = protocol;
            this.ready = ready;
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            if (tls.isPresent()) {
                context.pipeline().addFirst(tls.get());
            } else {
                giveWay(context);
            }
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (!(event instanceof SslHandshakeCompletionEvent handshake)) {
                return;
            }
            if (!handshake.isSuccess()) {
                exceptionCaught(context, handshake.cause());
            } else if (http2
                    && !ApplicationProtocolNames.HTTP_2.equals(
                            tls.orElseThrow().engine().getApplicationProtocol())) {
                exceptionCaught(context, new IOException("The back end does not offer HTTP/2."));
            } else {
                giveWay(context);
            }
        }

        private void giveWay(ChannelHandlerContext context) {
            PromiseNotifier.cascade(false, protocol.apply(context.channel()), ready);
            context.pipeline().remove(this);
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            ready.tryFailure(cause);
            context.close();
        }
    }
}
