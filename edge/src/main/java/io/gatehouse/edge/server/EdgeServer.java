package io.gatehouse.edge.server;

import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.MemoryBudget;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollChannelOption;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A group of listeners with their threads and limits. Each request is given to the handler on a worker thread. */
public final class EdgeServer implements AutoCloseable {
    private static final int BACKLOG = 4096;
    /** An incomplete TLS record keeps such a buffer outside the budget, so the limit on connections must cover it. */
    private static final int RECEIVE_BYTES = 16 << 10;
    /** Keeps the kernel from holding megabytes for a slow client, and lets us see that it still reads. */
    private static final long MOST_UNSENT = 128 << 10;

    final Limits limits;
    final Consumer<ServerExchange> handler;
    final MemoryBudget budget;
    final ConnectionTable table;
    final Workers workers;
    private final EventLoopGroup loops;
    private final Map<Listener, Channel> sockets = new LinkedHashMap<>();

    /** The handler must finish or abort each exchange, though it may do so later on another thread. */
    public EdgeServer(String name, Limits limits, Consumer<ServerExchange> handler) {
        this.limits = limits;
        this.handler = handler;
        this.budget = new MemoryBudget(name + " clients", limits.memory());
        this.table = new ConnectionTable(limits);
        this.workers = new Workers(limits.threads());
        this.loops = Loops.start(name, Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
        loops.scheduleWithFixedDelay(
                () -> table.all().forEach(ClientConnection::closeIfOverdue), 500, 500, TimeUnit.MILLISECONDS);
    }

    /** Returns the port, which the system chooses if the listener's is 0. */
    public synchronized int listen(Listener listener) throws IOException {
        ServerBootstrap bootstrap = new ServerBootstrap()
                .group(loops)
                .option(ChannelOption.SO_BACKLOG, BACKLOG)
                .option(ChannelOption.SO_REUSEADDR, true)
                .childOption(ChannelOption.ALLOCATOR, Loops.BUFFERS)
                .childOption(ChannelOption.ALLOW_HALF_CLOSURE, true)
                .childOption(ChannelOption.SO_KEEPALIVE, true)
                .childOption(
                        ChannelOption.RECVBUF_ALLOCATOR, new AdaptiveRecvByteBufAllocator(512, 2048, RECEIVE_BYTES))
                .childHandler(new ListenerPipeline(this, listener));
        if (Epoll.isAvailable()) {
            bootstrap
                    .channel(EpollServerSocketChannel.class)
                    .childOption(EpollChannelOption.TCP_NOTSENT_LOWAT, MOST_UNSENT);
        } else {
            bootstrap.channel(NioServerSocketChannel.class);
        }
        ChannelFuture bound = bootstrap.bind(listener.address()).awaitUninterruptibly();
        if (!bound.isSuccess()) {
            throw new IOException(
                    "Port " + listener.address().getPort() + " on "
                            + listener.address().getHostString() + " cannot be used: "
                            + bound.cause().getMessage(),
                    bound.cause());
        }
        sockets.put(listener, bound.channel());
        return ((InetSocketAddress) bound.channel().localAddress()).getPort();
    }

    /** Takes no more connections there. Those that it has go on. */
    public synchronized void stopListening(Listener listener) {
        Optional.ofNullable(sockets.remove(listener))
                .ifPresent(socket -> socket.close().awaitUninterruptibly());
    }

    public int connections() {
        return table.all().size();
    }

    public long bufferedBytes() {
        return budget.used();
    }

    /** Takes no more connections, and waits for the requests that are being served. False if the time ran out. */
    public boolean drain(Duration patience) {
        synchronized (this) {
            List.copyOf(sockets.keySet()).forEach(this::stopListening);
        }
        table.all().forEach(ClientConnection::retire);
        long deadline = System.nanoTime() + patience.toNanos();
        do {
            // Also at first: a request may be on its way.
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            if (table.all().stream().noneMatch(ClientConnection::isResponding)) {
                return true;
            }
        } while (deadline - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted());
        return false;
    }

    /** Frees the ports and the threads, whatever is still going on. */
    @Override
    public void close() {
        Loops.stop(loops);
        workers.close();
    }
}
