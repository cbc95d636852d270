package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.management.UnixOperatingSystemMXBean;
import io.netty.bootstrap.Bootstrap;
import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.FixedRecvByteBufAllocator;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.SimpleChannelInboundHandler;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslHandler;
import io.netty.handler.stream.ChunkedStream;
import io.netty.handler.stream.ChunkedWriteHandler;
import io.netty.util.concurrent.Future;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.IntFunction;

/**
 * Many clients of one kind, with TLS, on one thread. Each sends one request, or the start of one, and stays until it is
 * refused. They come from 200 loopback addresses, so that no limit for one address is met.
 */
@SuppressWarnings("FutureReturnValueIgnored") // A write that fails closes its channel, which is counted.
final class Flood implements AutoCloseable {
    private static final int SOURCES = 200;
    private static final int HANDSHAKES_AT_ONCE = 64;
    private static final int SLOW_BYTES_A_SECOND = 16 << 10;
    private static final int STATUS_END = "HTTP/1.1 200".length();

    /** {@code request} is what the client of each number sends. */
    record Kind(String name, int clients, boolean readsSlowly, IntFunction<byte[]> request) {
        static Kind of(String name, int clients, String request) {
            byte[] shared = request.getBytes(ISO_8859_1);
            return new Kind(name, clients, false, client -> shared);
        }

        String title() {
            return String.format(Locale.ROOT, "%,d %s", clients, name);
        }

        static Kind slowDownloads(int clients, String path, String... headers) {
            return new Kind(
                    "slow downloads",
                    clients,
                    true,
                    client -> get(path, headers).getBytes(ISO_8859_1));
        }

        /** Each under a new name, which no lock on an account spares the hashing. */
        static Kind wrongLogins(int clients, String path) {
            return new Kind("wrong logins", clients, false, client -> {
                String form = "isiwebuserid=nobody" + System.nanoTime() + "&isiwebpasswd=wrong";
                return (form(path, form.length()) + form).getBytes(ISO_8859_1);
            });
        }
    }

    private final EventLoopGroup loop = new MultiThreadIoEventLoopGroup(1, NioIoHandler.newFactory());
    private final Semaphore handshakes = new Semaphore(HANDSHAKES_AT_ONCE);
    private final Queue<Visitor> visitors = new ConcurrentLinkedQueue<>();
    private final Subject gateway;
    private final Kind kind;
    private double arrivalSeconds;

    Flood(Subject gateway, Kind kind) {
        this.gateway = gateway;
        this.kind = kind;
    }

    /** Without the empty line that ends it. */
    static String head(String method, String path, String... headers) {
        StringBuilder head = new StringBuilder(method + " " + path + " HTTP/1.1\r\nHost: localhost\r\n");
        List.of(headers).forEach(header -> head.append(header).append("\r\n"));
        return head.toString();
    }

    static String get(String path, String... headers) {
        return head("GET", path, headers) + "\r\n";
    }

    /** The whole head of a form. */
    static String form(String path, int length) {
        return head("POST", path, "Content-Type: application/x-www-form-urlencoded", "Content-Length: " + length)
                + "\r\n";
    }

    /** The most files that a process may have open here, the gateway as well as this one. */
    static int fileLimit() {
        long limit =
                ((UnixOperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean()).getMaxFileDescriptorCount();
        return (int) Math.min(limit, Integer.MAX_VALUE);
    }

    /** Returns when each client has ended its handshake, or has been turned away. */
    Flood arrive() throws IOException, InterruptedException {
        long start = System.nanoTime();
        SslContext tls = SslContextBuilder.forClient()
                .trustManager(gateway.certificate().toFile())
                // Clients that name no server resume no session.
                .endpointIdentificationAlgorithm(null)
                .build();
        Bootstrap bootstrap = new Bootstrap()
                .group(loop)
                .channel(NioSocketChannel.class)
                // A reset leaves no port in TIME_WAIT.
                .option(ChannelOption.SO_LINGER, 0);
        if (kind.readsSlowly) {
            bootstrap
                    .option(ChannelOption.SO_RCVBUF, 2 * SLOW_BYTES_A_SECOND)
                    .option(ChannelOption.RECVBUF_ALLOCATOR, new FixedRecvByteBufAllocator(SLOW_BYTES_A_SECOND));
        }
        for (int i = 0; i < kind.clients; i++) {
            handshakes.acquire();
            connect(bootstrap.clone(), tls, i);
        }
        handshakes.acquire(HANDSHAKES_AT_ONCE);
        arrivalSeconds = (System.nanoTime() - start) / 1e9;
        return this;
    }

    private void connect(Bootstrap bootstrap, SslContext tls, int number) {
        Visitor visitor = new Visitor(number);
        visitors.add(visitor);
        bootstrap
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        SslHandler handler = tls.newHandler(channel.alloc());
                        handler.setHandshakeTimeoutMillis(30_000);
                        channel.pipeline().addLast(handler, new ChunkedWriteHandler(), visitor);
                    }
                })
                .connect(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), gateway.process().httpsPort),
                        new InetSocketAddress("127.0.0." + (2 + number % SOURCES), 0))
                .addListener(connected -> {
                    if (!connected.isSuccess()) {
                        visitor.end("could not connect");
                        handshakes.release();
                    }
                });
    }

    long served() {
        return visitors.stream().filter(visitor -> visitor.status == 200).count();
    }

    long unanswered() {
        return visitors.stream().filter(visitor -> visitor.waitedNanos == 0).count();
    }

    void report(String prefix) throws IOException {
        String title = prefix + kind.title() + ": ";
        Figures.add(title + "all have come after", arrivalSeconds, "s");
        Map<String, Long> outcomes = new TreeMap<>();
        visitors.forEach(visitor -> outcomes.merge(visitor.outcome, 1L, Long::sum));
        for (Map.Entry<String, Long> outcome : outcomes.entrySet()) {
            Figures.count(title + outcome.getKey(), outcome.getValue());
        }
        List<Double> millis = visitors.stream()
                .filter(Visitor::isRefused)
                .map(visitor -> visitor.waitedNanos / 1e6)
                .sorted()
                .toList();
        if (!millis.isEmpty()) {
            Figures.add(title + "time to a refusal, median", Figures.median(millis), "ms");
            Figures.add(title + "time to a refusal, longest", millis.get(millis.size() - 1), "ms");
        }
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 5, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private final class Visitor extends SimpleChannelInboundHandler<ByteBuf> {
        private final long came = System.nanoTime();
        private final StringBuilder start = new StringBuilder();
        private final int number;
        volatile String outcome = "open, without an answer";
        volatile int status;
        volatile long waitedNanos;

        Visitor(int number) {
            this.number = number;
        }

        boolean isRefused() {
            return waitedNanos > 0 && (status == 0 || status >= 400);
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            context.pipeline().get(SslHandler.class).handshakeFuture().addListener(handshake -> {
                handshakes.release();
                if (handshake.isSuccess()) {
                    context.writeAndFlush(new ChunkedStream(new ByteArrayInputStream(kind.request.apply(number))));
                }
            });
        }

        @Override
        protected void channelRead0(ChannelHandlerContext context, ByteBuf bytes) {
            while (start.length() < STATUS_END && bytes.isReadable()) {
                start.append((char) bytes.readByte());
            }
            if (status != 0 || start.length() < STATUS_END) {
                return;
            }
            status = Integer.parseInt(start.substring(STATUS_END - 3));
            end("answered " + status);
            if (isRefused()) {
                context.close();
            } else if (kind.readsSlowly) {
                context.channel().config().setAutoRead(false);
                Future<?> reading = context.executor()
                        .scheduleAtFixedRate(context::read, number % 1000, 1000, TimeUnit.MILLISECONDS);
                context.channel().closeFuture().addListener(closed -> reading.cancel(false));
            }
        }

        void end(String how) {
            waitedNanos = System.nanoTime() - came;
            outcome = how;
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            if (status == 0) {
                end("closed without an answer");
            } else if (!isRefused()) {
                outcome = "answered " + status + ", and closed later";
            }
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            context.close();
        }
    }
}
