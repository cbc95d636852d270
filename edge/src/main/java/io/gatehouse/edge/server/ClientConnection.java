package io.gatehouse.edge.server;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.flow.Loops;
import io.gatehouse.edge.flow.MemoryBudget;
import io.gatehouse.http.Origin;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.channel.socket.SocketChannel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/**
 * One client's socket, whatever is spoken on it: its place in the table, its deadline and its memory. It stands first
 * in the pipeline, where it sees the bytes before any parser.
 */
final class ClientConnection extends ChannelInboundHandlerAdapter {
    /** Sent down the pipeline to have the connection end once its requests are done. */
    enum Event {
        RETIRE
    }

    private static final long NEVER = Long.MAX_VALUE;

    private static final Duration HALF_CLOSED = Duration.ofMillis(400);

    final EdgeServer server;
    final Listener listener;
    final MemoryBudget.Account account;
    final SocketChannel channel;
    private volatile Peer peer;
    private volatile long since = System.nanoTime();
    private volatile long patience;
    private volatile boolean idle = true;
    private volatile int responding;
    // These belong to the loop.
    private String serverName = "";
    private @Nullable TlsRules rules;
    private int unparsed;
    private int charged;
    private long lastWrite;

    ClientConnection(EdgeServer server, Listener listener, SocketChannel channel) {
        this.server = server;
        this.listener = listener;
        this.channel = channel;
        this.account = server.budget.open(this::reset);
        this.peer = Peer.of(channel.remoteAddress(), channel.localAddress());
        this.patience = server.limits.header().toNanos();
        channel.closeFuture().addListener(closed -> {
            account.close();
            server.table.remove(this);
        });
    }

    Peer peer() {
        return peer;
    }

    void comesFrom(String address, int port) {
        peer = peer.from(address, port);
    }

    ServerTls chooseTls(@Nullable String name) {
        serverName = name == null ? "" : name;
        ServerTls chosen = listener.tls().orElseThrow().forHost(serverName);
        rules = chosen.rules();
        return chosen;
    }

    void secured(SSLSession session) {
        peer = peer.with(
                Peer.Tls.of(session, !requireNonNull(rules).clientAuthorities().isEmpty()));
        parsed(0);
    }

    /** Whether a handshake for this host would have had other rules than that for the name which the client gave. */
    boolean isMisdirected(String authority) {
        if (listener.tls().isEmpty()) {
            return false;
        }
        TlsSelector selector = listener.tls().get();
        TlsRules present = selector.forHost(serverName).rules();
        if (!present.equals(rules)) {
            // The rules have changed since the handshake. The client's next connection gets the new ones.
            retire();
        }
        String host = new Origin(true, authority, "", "", false).host();
        return !authority.isEmpty()
                && !host.equals(serverName)
                && !selector.forHost(host).rules().equals(present);
    }

    /** It is the client's turn, and the connection may be closed to make room. */
    void awaitClient(Duration timeout) {
        since = System.nanoTime();
        patience = timeout.toNanos();
        idle = true;
    }

    /** A request is being served, and has timeouts of its own. */
    void busy() {
        patience = NEVER;
        idle = false;
    }

    /** Negative if it is busy. */
    long idleNanos(long now) {
        return idle ? Math.max(0, now - since) : -1;
    }

    void closeIfOverdue() {
        if (isOverdue()) {
            Loops.run(channel, () -> {
                if (isOverdue()) {
                    channel.close();
                }
            });
        }
    }

    private boolean isOverdue() {
        return System.nanoTime() - since > patience;
    }

    /** Counts the responses that a shutdown waits for. */
    synchronized void responding(int change) {
        responding += change;
    }

    boolean isResponding() {
        return responding > 0;
    }

    void retire() {
        Loops.run(channel, () -> channel.pipeline().fireUserEventTriggered(Event.RETIRE));
    }

    void cut() {
        Loops.cut(channel);
    }

    /** Also drops what the kernel still holds for the client, and shows it that something is missing. */
    void reset() {
        Loops.run(channel, () -> {
            if (channel.isActive()) {
                channel.config().setSoLinger(0);
            }
        });
        cut();
    }

    void wrote() {
        lastWrite = System.nanoTime();
    }

    /** A parser has passed on all that it was given, but for so many bytes. */
    void parsed(int leftover) {
        unparsed = leftover;
        charge(leftover == 0 ? 0 : Math.max(leftover, charged));
    }

    private void charge(int bytes) {
        account.add(bytes - charged);
        charged = bytes;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        ByteBuf bytes = (ByteBuf) message;
        int capacity = bytes.capacity();
        unparsed += bytes.readableBytes();
        context.fireChannelRead(message);
        // A parser that waits for more keeps the whole buffer.
        charge(unparsed == 0 ? 0 : Math.max(charged, Math.max(unparsed, capacity)));
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event instanceof ChannelInputShutdownEvent) {
            wrote();
            closeOnceSilent();
        }
        context.fireUserEventTriggered(event);
    }

    /** A client that has left looks like one that has only stopped sending. The latter gets what comes without a pause. */
    private void closeOnceSilent() {
        long left = lastWrite + HALF_CLOSED.toNanos() - System.nanoTime();
        if (idle) {
            channel.close();
        } else if (left <= 0
                && channel.unsafe().outboundBuffer() != null
                && channel.unsafe().outboundBuffer().isEmpty()) {
            reset();
        } else if (channel.isActive()) {
            channel.eventLoop()
                    .schedule(this::closeOnceSilent, left > 0 ? left : HALF_CLOSED.toNanos(), TimeUnit.NANOSECONDS);
        }
    }
}
