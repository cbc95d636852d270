package io.gatehouse.web.entry;

import static java.util.Objects.requireNonNull;

import io.gatehouse.web.core.exchange.ClientStream;
import jakarta.servlet.ReadListener;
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
import org.jspecify.annotations.Nullable;

/** A connection that the container has handed over after a 101. */
public final class UpgradedConnection implements ClientStream, ReadListener {
    private static final int READ_PATIENCE_SECONDS = 30;

    private final AtomicInteger readRequests = new AtomicInteger();
    private final Runnable connectionCloser;
    private final Executor reader;
    private final WriteTimeout writeTimeout;
    private final Listener listener;
    private final Executor executor;
    private volatile @Nullable WebConnection client;

    /** The container makes this object, and calls it when the 101 has gone out. */
    public static class Handler implements HttpUpgradeHandler {
        private volatile Optional<UpgradedConnection> upgraded = Optional.empty();

        void handOverTo(UpgradedConnection connection) {
            upgraded = Optional.of(connection);
        }

        @Override
        public void init(WebConnection connection) {
            upgraded.orElseThrow().connect(connection);
        }

        @Override
        public void destroy() {
            upgraded.ifPresent(open -> open.listener.disconnected());
        }
    }

    UpgradedConnection(Container container, WriteTimeout writeTimeout, Listener listener, Executor executor) {
        this.writeTimeout = writeTimeout;
        this.connectionCloser = container.connectionCloser();
        this.reader = container.upgradedReader();
        this.listener = listener;
        this.executor = executor;
    }

    private void connect(WebConnection connection) {
        client = connection;
        try {
            // Payara holds the 101 back until something is flushed.
            connection.getOutputStream().flush();
            ServletInputStream in = connection.getInputStream();
            listener.connected(this);
            in.setReadListener(this);
        } catch (IOException e) {
            close(false);
            listener.disconnected();
        }
    }

    /** May run on the server's I/O thread, which must not wait for the back end. */
    @Override
    public void onDataAvailable() {
        if (readRequests.getAndIncrement() == 0) {
            executor.execute(this::deliver);
        }
    }

    private void deliver() {
        byte[] buffer = new byte[8192];
        try {
            ServletInputStream in = requireNonNull(client).getInputStream();
            for (int handled = readRequests.get(); handled > 0; handled = readRequests.addAndGet(-handled)) {
                for (int count = readNow(in, buffer); count > 0; count = readNow(in, buffer)) {
                    listener.received(buffer, count);
                }
            }
        } catch (IOException | ExecutionException | TimeoutException | RuntimeException e) {
            listener.disconnected();
        } catch (InterruptedException e) {
            listener.disconnected();
            Thread.currentThread().interrupt();
        }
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
        listener.disconnected();
    }

    @Override
    public void onError(Throwable failure) {
        listener.disconnected();
    }

    @Override
    public void write(byte[] bytes, int count) throws IOException {
        OutputStream out = writeTimeout.watch(requireNonNull(client).getOutputStream(), connectionCloser);
        out.write(bytes, 0, count);
        out.flush();
    }

    @Override
    public void close(boolean whole) {
        try (WebConnection closing = client) {
            if (!whole) {
                connectionCloser.run();
            }
        } catch (Exception e) {
            connectionCloser.run();
        }
    }
}
