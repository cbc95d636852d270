package io.gatehouse.edge.flow;

import io.netty.buffer.ByteBuf;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A body on its way from an event loop to one reader. The bytes are copied, so no pooled buffer ever leaves its loop.
 * The loop stops reading while the inbox {@link #isFull}.
 */
public final class Inbox extends InputStream {
    private static final int BYTES_FOR_A_PIECE = 32;
    private static final int REPORT_AFTER = 32 << 10;

    /** Its array goes to another request when it is closed, so nothing may keep it. */
    public record Piece(
            @SuppressWarnings("ArrayRecordComponent") byte[] bytes, int count) implements AutoCloseable {
        @Override
        public void close() {
            SpareArrays.giveBack(bytes);
        }
    }

    private final Deque<byte[]> pieces = new ArrayDeque<>(4);
    private final Signal signal = new Signal();
    private final MemoryBudget.Account account;
    private final IntConsumer onRead;
    private int offset;
    private int unreported;
    private boolean full;
    private volatile int queued;
    private volatile boolean ended;
    private volatile @Nullable IOException failure;
    private volatile long timeoutNanos;
    private volatile long nanosForAByte;
    private long allowance;

    /** {@code onRead} is told, on the reader's thread and only now and then, how many bytes have been taken out. */
    public Inbox(MemoryBudget.Account account, IntConsumer onRead) {
        this.account = account;
        this.onRead = onRead;
    }

    /** The reader fails once the sender has been silent for this long, or has fallen this far behind {@code leastRate}. */
    public void expect(Duration timeout, int leastRate) {
        timeoutNanos = timeout.toNanos();
        nanosForAByte = leastRate == 0 ? timeoutNanos : TimeUnit.SECONDS.toNanos(1) / leastRate;
        allowance = timeoutNanos;
    }

    /** The reader hears of it at the next {@link #wake}, so that one read of the socket wakes it once. */
    public void add(ByteBuf data) {
        int count = data.readableBytes();
        synchronized (this) {
            if (count == 0 || failure != null) {
                return;
            }
            byte[] piece = SpareArrays.take(count);
            data.getBytes(data.readerIndex(), piece);
            pieces.add(piece);
            queued += count;
            full = queued + pieces.size() * BYTES_FOR_A_PIECE >= account.window();
        }
        account.add(count + BYTES_FOR_A_PIECE);
    }

    public void end() {
        ended = true;
    }

    /** What has arrived can still be read. Has no effect on a whole body. */
    public void fail(IOException cause) {
        if (!ended && failure == null) {
            failure = cause;
        }
        wake();
    }

    /** Drops what has arrived, and all that follows. */
    public void discard() {
        long held;
        synchronized (this) {
            held = queued + (long) pieces.size() * BYTES_FOR_A_PIECE;
            if (failure == null && (queued > 0 || !ended)) {
                failure = new Closed();
            }
            pieces.clear();
            queued = 0;
            full = false;
        }
        account.add(-held);
        wake();
    }

    public void wake() {
        signal.fire();
    }

    public synchronized boolean isFull() {
        return full && !ended;
    }

    /** Whether the last byte has arrived. */
    public boolean isEnded() {
        return ended;
    }

    /** Whether a read would not wait. */
    public boolean isReady() {
        return queued > 0 || ended || failure != null;
    }

    /** Runs the callback once, on any thread. It must not wait. */
    public void whenReady(Runnable callback) {
        signal.when(this::isReady, callback);
    }

    /** Waits for what the loop announces by {@link #wake}. False if the time ran out. */
    public boolean await(BooleanSupplier event, Duration patience) throws InterruptedIOException {
        return signal.await(event, patience.toNanos());
    }

    @Override
    public int available() {
        return queued;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int at, int most) throws IOException {
        if (most == 0) {
            return 0;
        }
        awaitReady();
        int count = take(into, at, most);
        if (count > 0) {
            allowance = (long) Math.min((double) timeoutNanos, allowance + (double) count * nanosForAByte);
            return count;
        }
        IOException cause = failure;
        if (cause != null) {
            throw cause;
        }
        return -1;
    }

    /** What has arrived, up to {@code most} bytes and at least one; null at the end. */
    public @Nullable Piece readSome(int most) throws IOException {
        awaitReady();
        byte[] bytes = arrayFor(Math.max(1, Math.min(most, queued)));
        int count = read(bytes, 0, bytes.length);
        return count < 0 ? null : new Piece(bytes, count);
    }

    /** A piece that makes up most of what is wanted is handed on as it is, which spares a copy. */
    private synchronized byte[] arrayFor(int wanted) {
        byte[] first = pieces.peek();
        return first != null && offset == 0 && first.length <= wanted && first.length > wanted / 2
                ? first
                : SpareArrays.take(wanted);
    }

    private void awaitReady() throws IOException {
        if (!isReady()) {
            long start = System.nanoTime();
            if (!signal.await(this::isReady, allowance)) {
                throw new SocketTimeoutException("The body does not arrive, or too slowly.");
            }
            allowance -= System.nanoTime() - start;
        }
    }

    private int take(byte[] into, int at, int most) {
        int count = 0;
        int emptied = 0;
        int report = 0;
        synchronized (this) {
            for (byte[] piece = pieces.peek(); piece != null && count < most; piece = pieces.peek()) {
                int length = Math.min(most - count, piece.length - offset);
                if (piece != into) {
                    System.arraycopy(piece, offset, into, at + count, length);
                }
                count += length;
                offset += length;
                if (offset == piece.length) {
                    pieces.remove();
                    if (piece != into) {
                        SpareArrays.giveBack(piece);
                    }
                    offset = 0;
                    emptied++;
                }
            }
            queued -= count;
            unreported += count;
            if (!ended && (full ? queued < account.window() / 2 : unreported >= REPORT_AFTER)) {
                full = false;
                report = unreported;
                unreported = 0;
            }
        }
        account.add(-count - (long) emptied * BYTES_FOR_A_PIECE);
        if (report > 0) {
            onRead.accept(report);
        }
        return count;
    }
}
