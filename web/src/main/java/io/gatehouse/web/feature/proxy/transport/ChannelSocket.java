package io.gatehouse.web.feature.proxy.transport;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketImpl;
import java.net.SocketTimeoutException;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.ClosedSelectorException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Blocking streams over a non-blocking channel. Unlike an ordinary socket it times out on writes too, can be asked
 * without waiting, and can be handed to a selector while it is idle; and TLS can still be laid over it.
 */
@SuppressWarnings("UnsynchronizedOverridesSynchronized") // Nothing of the superclass's state is used.
final class ChannelSocket extends Socket {

    /** Called before a read has to wait. */
    interface BeforeWait {
        void run() throws IOException;
    }

    private final SocketChannel channel;
    private final Direction reading = new Direction(SelectionKey.OP_READ);
    private final Direction writing = new Direction(SelectionKey.OP_WRITE);
    private volatile long readMillis;
    private volatile long writeMillis;
    private volatile BeforeWait beforeWait = () -> {};

    private ChannelSocket(SocketChannel channel, Duration timeout) throws SocketException {
        super((SocketImpl) null);
        this.channel = channel;
        this.readMillis = timeout.toMillis();
        this.writeMillis = timeout.toMillis();
    }

    static ChannelSocket open(InetSocketAddress address, Duration timeout) throws IOException {
        SocketChannel channel = SocketChannel.open();
        try {
            channel.socket().connect(address, (int) timeout.toMillis());
            channel.setOption(StandardSocketOptions.TCP_NODELAY, true)
                    .setOption(StandardSocketOptions.SO_KEEPALIVE, true);
            channel.configureBlocking(false);
            return new ChannelSocket(channel, timeout);
        } catch (IOException | RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    SocketChannel channel() {
        return channel;
    }

    /** With a read timeout of zero, a read that would have to wait times out at once. */
    void setTimeouts(Duration read, Duration write) {
        readMillis = read.toMillis();
        writeMillis = write.toMillis();
    }

    void beforeWait(BeforeWait action) {
        beforeWait = action;
    }

    /** For a connection on which nothing is expected: whether the peer has neither closed it nor sent anything. */
    boolean isQuiet() {
        try {
            return channel.read(ByteBuffer.allocate(1)) == 0;
        } catch (IOException e) {
            return false;
        }
    }

    /** Gives back the descriptors that waiting needs, for a connection that will be idle for long. */
    void releaseSelectors() {
        reading.release();
        writing.release();
    }

    @Override
    public InputStream getInputStream() {
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int most) throws IOException {
                ByteBuffer buffer = ByteBuffer.wrap(into, offset, most);
                int count = channel.read(buffer);
                while (count == 0 && most > 0) {
                    beforeWait.run();
                    reading.await(readMillis);
                    count = channel.read(buffer);
                }
                return count;
            }
        };
    }

    @Override
    public OutputStream getOutputStream() {
        return new OutputStream() {
            @Override
            public void write(int oneByte) throws IOException {
                write(new byte[] {(byte) oneByte}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                ByteBuffer buffer = ByteBuffer.wrap(bytes, offset, count);
                for (channel.write(buffer); buffer.hasRemaining(); channel.write(buffer)) {
                    writing.await(writeMillis);
                }
            }
        };
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException alreadyBroken) {
            // There is nothing left to do with it.
        }
        releaseSelectors();
    }

    @Override
    public boolean isConnected() {
        return true;
    }

    @Override
    public boolean isClosed() {
        return !channel.isOpen();
    }

    @Override
    public InetAddress getInetAddress() {
        return channel.socket().getInetAddress();
    }

    @Override
    public int getPort() {
        return channel.socket().getPort();
    }

    @Override
    public int getSoTimeout() {
        return (int) readMillis;
    }

    @Override
    public void setSoTimeout(int millis) {
        readMillis = millis;
    }

    @Override
    public int getSoLinger() {
        return -1;
    }

    @Override
    public void shutdownInput() throws IOException {
        channel.shutdownInput();
    }

    @Override
    public void shutdownOutput() throws IOException {
        channel.shutdownOutput();
    }

    /** Waits for the channel to become readable, or writable. */
    private final class Direction {
        private final int operation;
        private @Nullable Selector selector;

        Direction(int operation) {
            this.operation = operation;
        }

        void await(long millis) throws IOException {
            long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
            try {
                for (long left = millis; left > 0; left = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime())) {
                    if (selector().select(key -> {}, left) > 0 || !channel.isOpen()) {
                        return;
                    }
                    if (Thread.currentThread().isInterrupted()) {
                        throw new InterruptedIOException();
                    }
                }
            } catch (ClosedSelectorException e) {
                throw new ClosedChannelException();
            }
            throw new SocketTimeoutException("No progress within " + millis + " ms.");
        }

        private synchronized Selector selector() throws IOException {
            if (selector == null) {
                selector = Selector.open();
                channel.register(selector, operation);
            }
            return selector;
        }

        synchronized void release() {
            try (Selector closing = selector) {
                selector = null;
            } catch (IOException alreadyBroken) {
                // There is nothing left to do with it.
            }
        }
    }
}
