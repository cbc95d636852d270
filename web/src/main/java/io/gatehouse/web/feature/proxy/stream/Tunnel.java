package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.stream.FrameBoundary;
import io.gatehouse.web.core.stream.FrameFilters;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;

/** A WebSocket or another upgraded connection: bytes both ways, unchanged unless a filter has asked for the frames. */
public final class Tunnel extends OpenStream implements ClientStream.Listener {
    /** A close frame with the code 1008, "policy violation". */
    private static final byte[] CLOSE_FRAME = {(byte) 0x88, 2, 0x03, (byte) 0xf0};

    private static final int GRACE_MILLIS = 200;

    private final FrameBoundary frames = new FrameBoundary();
    private final ReentrantLock writing = new ReentrantLock();

    private final FrameFilters filters;
    private final boolean webSocket;
    private volatile boolean dismissed;

    private Tunnel(StreamLink link, FrameFilters filters, boolean webSocket) {
        super(link);
        this.webSocket = webSocket;
        this.filters = filters;
    }

    public static Tunnel open(StreamLink link, String protocol, Exchange exchange, Downstream downstream)
            throws IOException {
        boolean webSocket = protocol.equals("websocket");
        Tunnel tunnel = new Tunnel(
                link,
                exchange.get(FrameFilters.class).filter(any -> webSocket).orElseGet(FrameFilters::new),
                webSocket);
        downstream.upgrade(tunnel, link.relay());
        return tunnel;
    }

    @Override
    public void start(Runnable finished) {
        register(finished);
    }

    @Override
    public void connected(ClientStream client) {
        relayTo(client);
    }

    @Override
    public void received(byte[] bytes, int count) throws IOException {
        if (!dismissed && !filters.fromClient().pass(bytes, count, this::toBackend)) {
            dismiss();
        }
        noteTraffic();
    }

    private void toBackend(byte[] bytes, int count) throws IOException {
        link().call().awaitRoom(false);
        link().call().write(bytes, 0, count);
    }

    @Override
    public boolean isReadyElse(Runnable callback) {
        return link().call().hasRoomElse(callback);
    }

    @Override
    public void disconnected() {
        close(false);
    }

    @Override
    void deliver(byte[] bytes, int count) throws IOException {
        if (!dismissed && !filters.fromBackend().pass(bytes, count, this::toClient)) {
            dismiss();
        }
    }

    private void toClient(byte[] bytes, int count) throws IOException {
        writing.lock();
        try {
            if (!dismissed) {
                if (webSocket) {
                    frames.pass(bytes, count);
                }
                client().write(bytes, count);
            }
        } finally {
            writing.unlock();
        }
    }

    /** Nothing more passes. The client is told why if it is listening, and is cut off shortly after in any case. */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Closing cannot fail.
    void dismiss() {
        if (!dismissed) {
            dismissed = true;
            link().relay().execute(this::sayGoodbye);
            link().relay().timer().schedule(() -> close(false), GRACE_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    private void sayGoodbye() {
        writing.lock();
        try {
            if (webSocket && frames.isBetweenFrames()) {
                client().write(CLOSE_FRAME, CLOSE_FRAME.length);
            }
        } catch (IOException | RuntimeException e) {
            close(false);
        } finally {
            writing.unlock();
        }
    }
}
