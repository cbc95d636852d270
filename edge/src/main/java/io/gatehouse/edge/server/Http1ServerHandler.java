package io.gatehouse.edge.server;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.flow.Inbox;
import io.gatehouse.edge.flow.Loops;
import io.gatehouse.http.Refusal;
import io.netty.buffer.ByteBuf;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.handler.ssl.SslHandler;
import io.netty.util.ReferenceCountUtil;
import java.io.EOFException;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The requests of one HTTP/1 connection, one after the other. All of its state belongs to the event loop. */
final class Http1ServerHandler extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = Logger.getLogger(Http1ServerHandler.class.getName());
    /** Closing a socket with unread bytes resets it, and the client would lose the answer. */
    private static final Duration LINGER = Duration.ofSeconds(10);

    private enum State {
        /** Nothing of the next request has come. */
        IDLE,
        HEAD,
        SERVING,
        /** The response has gone out, and the rest of its request's body is thrown away. */
        SKIPPING,
        TUNNEL,
        CLOSING
    }

    private final ClientConnection connection;
    private final Http1RequestDecoder decoder;
    private State state = State.HEAD;
    private @Nullable Http1Exchange exchange;
    private @Nullable Inbox inbox;
    private volatile boolean retiring;

    Http1ServerHandler(ClientConnection connection, Http1RequestDecoder decoder) {
        this.connection = connection;
        this.decoder = decoder;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        try {
            if (message instanceof Refusal refusal) {
                begin(RequestHead.refused("HTTP/1.1", refusal));
            } else if (message instanceof HttpRequest request
                    && request.decoderResult().isFailure()) {
                decoder.stop();
                begin(RequestHead.refused("HTTP/1.1", new Refusal(400, "The request is not valid HTTP.")));
            } else if (message instanceof HttpRequest request) {
                begin(RequestHead.of(request));
            } else if (message instanceof HttpContent content) {
                receive(content);
            } else if (message instanceof ByteBuf bytes && state == State.TUNNEL) {
                requireNonNull(inbox).add(bytes);
            }
            connection.parsed(state == State.TUNNEL ? 0 : decoder.buffered());
            updateReading();
        } finally {
            ReferenceCountUtil.release(message);
        }
    }

    private void begin(RequestHead head) {
        state = State.SERVING;
        connection.busy();
        Http1Exchange begun = new Http1Exchange(connection, connection.channel, head, this);
        exchange = begun;
        inbox = begun.inbox;
        if (head.length() == 0) {
            begun.inbox.end();
        }
        begun.dispatch();
    }

    private void receive(HttpContent content) {
        if (content.decoderResult().isFailure()) {
            decoder.stop();
            retiring = true;
            if (state == State.SERVING) {
                requireNonNull(inbox).fail(new IOException("The chunks of the body are malformed."));
            } else {
                linger();
            }
        } else if (state == State.SERVING) {
            requireNonNull(inbox).add(content.content());
            if (content instanceof LastHttpContent) {
                inbox.end();
            }
        } else if (state == State.SKIPPING && content instanceof LastHttpContent) {
            // Not from within the decoder.
            Loops.run(connection.channel, this::nextRequest);
        }
    }

    @Override
    public void channelReadComplete(ChannelHandlerContext context) {
        afterReading();
    }

    private void afterReading() {
        if (inbox != null) {
            inbox.wake();
        }
        if (state == State.IDLE && decoder.buffered() > 0) {
            state = State.HEAD;
            connection.awaitClient(connection.server.limits.header());
        } else if (state == State.CLOSING || decoder.isAhead()) {
            connection.parsed(decoder.buffered());
        }
        updateReading();
    }

    private void updateReading() {
        boolean hold = (inbox != null && inbox.isFull()) || (state == State.SERVING && decoder.isAhead());
        connection.channel.config().setAutoRead(!hold);
    }

    /** From any thread: the reader has made room. */
    void readOn() {
        if (!connection.channel.config().isAutoRead()) {
            Loops.run(connection.channel, this::updateReading);
        }
    }

    boolean isRetiring() {
        return retiring;
    }

    /** From any thread, after the 101 has been given to the loop. */
    void tunnelTo(Inbox fromClient) {
        Loops.run(connection.channel, () -> {
            if (state != State.SERVING || !connection.channel.isActive() || connection.channel.isInputShutdown()) {
                fromClient.fail(new ClosedChannelException());
                return;
            }
            state = State.TUNNEL;
            inbox = fromClient;
            connection.channel.pipeline().remove(decoder);
            updateReading();
        });
    }

    void responded(Http1Exchange done, boolean keepAlive) {
        boolean whole = done.inbox.isEnded();
        connection.wrote();
        done.ended(true);
        if (inbox != null) {
            inbox.discard();
        }
        exchange = null;
        inbox = null;
        if (!keepAlive || retiring) {
            if (state == State.TUNNEL
                    || (whole && !decoder.isAhead() && done.request.fault().isEmpty())) {
                state = State.CLOSING;
                connection.channel.close();
            } else {
                linger();
            }
        } else if (whole) {
            nextRequest();
        } else {
            state = State.SKIPPING;
            connection.awaitClient(LINGER);
            updateReading();
        }
    }

    private void nextRequest() {
        if (state == State.CLOSING) {
            return;
        }
        state = decoder.buffered() > 0 ? State.HEAD : State.IDLE;
        connection.awaitClient(
                state == State.HEAD ? connection.server.limits.header() : connection.server.limits.idle());
        try {
            decoder.resume(connection.channel.pipeline());
        } catch (Exception e) {
            fail(e);
        }
        afterReading();
    }

    private void linger() {
        state = State.CLOSING;
        decoder.stop();
        connection.awaitClient(LINGER);
        SslHandler tls = connection.channel.pipeline().get(SslHandler.class);
        (tls == null ? connection.channel.newSucceededFuture() : tls.closeOutbound())
                .addListener(done -> connection.channel.shutdownOutput());
        updateReading();
    }

    @Override
    public void userEventTriggered(ChannelHandlerContext context, Object event) {
        if (event == ClientConnection.Event.RETIRE) {
            retiring = true;
            if (state == State.IDLE) {
                context.close();
            }
        } else if (event instanceof ChannelInputShutdownEvent && inbox != null) {
            if (state == State.TUNNEL) {
                inbox.end();
            }
            inbox.fail(new EOFException("The client has stopped sending."));
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        if (inbox != null) {
            inbox.fail(new ClosedChannelException());
        }
        if (exchange != null) {
            exchange.ended(false);
        }
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        fail(cause);
    }

    private void fail(Throwable cause) {
        LOG.log(Level.FINE, "A client's connection has failed.", cause);
        connection.cut();
    }
}
