package io.gatehouse.web.proxy.stream;

import static java.util.Objects.requireNonNull;

import io.gatehouse.web.http.ContainerQuirks;
import io.gatehouse.web.http.Exchange;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpUpgradeHandler;
import jakarta.servlet.http.WebConnection;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A WebSocket: bytes both ways, unchanged unless a filter has asked for the frames. */
public final class Tunnel extends OpenStream implements ReadListener {
    /** A close frame with the code 1008, "policy violation". */
    private static final byte[] CLOSE_FRAME = {(byte) 0x88, 2, 0x03, (byte) 0xf0};

    private static final int GRACE_MILLIS = 200;
    private static final int READ_PATIENCE_SECONDS = 30;

    private final FrameBoundary frames = new FrameBoundary();
    private final ReentrantLock writing = new ReentrantLock();
    private final AtomicInteger readRequests = new AtomicInteger();
    private final FrameFilters filters;
    private final Runnable breaker;
    private final Executor reader;
    private volatile @Nullable WebConnection client;
    private volatile boolean dismissed;

    /** The container makes this object, and calls it when the 101 has gone out. */
    public static class Handler implements HttpUpgradeHandler {
        private volatile Optional<Tunnel> tunnel = Optional.empty();

        @Override
        public void init(WebConnection connection) {
            tunnel.orElseThrow().connect(connection);
        }

        @Override
        public void destroy() {
            tunnel.ifPresent(open -> open.close(false));
        }
    }

    public Tunnel(StreamLink link, Exchange exchange) throws IOException, ServletException {
        super(link);
        ContainerQuirks quirks = new ContainerQuirks(exchange.container());
        filters = exchange.get(FrameFilters.class).orElseGet(FrameFilters::new);
        breaker = quirks.breaker();
        reader = quirks.upgradedReader();
        exchange.container().upgrade(Handler.class).tunnel = Optional.of(this);
    }

    @Override
    public void start(Runnable finished) {
        register(finished);
    }

    private void connect(WebConnection connection) {
        client = connection;
        try {
            // Payara holds the 101 back until something is flushed.
            connection.getOutputStream().flush();
            connection.getInputStream().setReadListener(this);
            relayInBackground();
        } catch (IOException e) {
            close(false);
        }
    }

    /** May run on the server's I/O thread, which must not wait for the back end. */
    @Override
    public void onDataAvailable() {
        if (readRequests.getAndIncrement() == 0) {
            link().relay().execute(this::forwardFromClient);
        }
    }

    private void forwardFromClient() {
        byte[] buffer = new byte[8192];
        try {
            ServletInputStream in = requireNonNull(client).getInputStream();
            for (int handled = readRequests.get(); handled > 0; handled = readRequests.addAndGet(-handled)) {
                for (int count = readNow(in, buffer); count > 0 && !dismissed; count = readNow(in, buffer)) {
                    if (!filters.fromClient().pass(buffer, count, this::toBackend)) {
                        dismiss();
                    }
                    noteTraffic();
                }
            }
        } catch (IOException | ExecutionException | TimeoutException | RuntimeException e) {
            close(false);
        } catch (InterruptedException e) {
            close(false);
            Thread.currentThread().interrupt();
        }
    }

    private void toBackend(byte[] bytes, int count) throws IOException {
        link().connection().rawOutput().write(bytes, 0, count);
    }

    /** 0 if nothing is there yet. */
    private int readNow(ServletInputStream in, byte[] buffer)
            throws EOFException, ExecutionException, InterruptedException, TimeoutException {
        FutureTask<Integer> read = new FutureTask<>(() -> in.isReady() ? in.read(buffer) : in.isFinished() ? -1 : 0);
        reader.execute(read);
        int count = read.get(READ_PATIENCE_SECONDS, TimeUnit.SECONDS);
        if (count < 0) {
            throw new EOFException();
        }
        return count;
    }

    @Override
    public void onAllDataRead() {
        close(false);
    }

    @Override
    public void onError(Throwable failure) {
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
                frames.pass(bytes, count);
                write(bytes, count);
            }
        } finally {
            writing.unlock();
        }
    }

    private void write(byte[] bytes, int count) throws IOException {
        OutputStream out = requireNonNull(client).getOutputStream();
        out.write(bytes, 0, count);
        out.flush();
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
            if (frames.isBetweenFrames()) {
                write(CLOSE_FRAME, CLOSE_FRAME.length);
            }
        } catch (IOException | RuntimeException e) {
            close(false);
        } finally {
            writing.unlock();
        }
    }

    @Override
    void closeClient(boolean whole) {
        try (WebConnection closing = client) {
            if (!whole) {
                breaker.run();
            }
        } catch (Exception e) {
            breaker.run();
        }
    }
}
