package io.gatehouse.http;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A request's body. It streams, unless a filter asks to see it; the back end gets every byte either way. */
public final class RequestBody implements AutoCloseable {
    /** The most that is buffered of a form, a JSON or a GWT body. */
    public static final int MAX_BUFFERED = 4 << 20;

    private static final int MAX_IN_MEMORY = 32 << 10;

    /** Opened late: a server sends "100 Continue" when it is, and a refused client should not be asked for its body. */
    public interface Opener {
        InputStream open() throws IOException;
    }

    /** Parsing copies a body several times, so only this much of large bodies is on the heap at once. */
    private static final Semaphore HEAP_BUDGET = new Semaphore(32 << 20, true);

    /** The bytes that all requests together have in files. */
    private static final AtomicLong SPOOLED = new AtomicLong();

    private static final long MAX_SPOOLED = 4L << 30;

    private Opener source;
    private long spooled;
    private long length;
    private long limit = Long.MAX_VALUE;
    private long consumed;
    private int budgetHeld;
    private @Nullable ByteBuffer buffered;
    private @Nullable FileChannel spool;
    private @Nullable RequestBody original;

    /** {@code length} is -1 if the client did not state it. */
    public RequestBody(Opener source, long length) {
        this.source = source;
        this.length = length;
    }

    /** -1 if it is not known. */
    public long length() {
        return length;
    }

    public boolean isEmpty() {
        return length == 0;
    }

    /** Refuses with 413: at once if the length is known, else when the limit is passed. */
    public void limitTo(long bytes) {
        limit = Math.min(limit, bytes);
        requireWithin(length, limit);
    }

    /** From the start if the body is buffered, else from where reading stopped. Faults are {@link Refusal}s. */
    public InputStream stream() {
        ByteBuffer bytes = buffered == null ? null : buffered.duplicate();
        return new InputStream() {
            @Override
            public int read() {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] into, int offset, int most) {
                if (bytes == null) {
                    return readSource(into, offset, most);
                }
                int count = Math.min(most, bytes.remaining());
                bytes.get(into, offset, count);
                return count == 0 && most > 0 ? -1 : count;
            }
        };
    }

    private int readSource(byte[] into, int offset, int most) {
        try {
            // A server does not always stop at the stated length by itself.
            int count = consumed == length
                    ? -1
                    : source.open().read(into, offset, length < 0 ? most : (int) Math.min(most, length - consumed));
            if (count < 0 && consumed < length) {
                throw new EOFException();
            }
            consumed += Math.max(0, count);
            requireWithin(consumed, limit);
            return count;
        } catch (IOException e) {
            throw incomplete(e);
        }
    }

    /** Whether the body is at most that large. Finding out loses none of it. */
    public boolean fitsIn(int most) {
        return length >= 0 ? length <= most : peek(most + 1).length <= most;
    }

    /** The first bytes, which the back end still gets. */
    public byte[] peek(int most) {
        try {
            if (buffered != null) {
                return stream().readNBytes(most);
            }
            InputStream rest = source.open();
            byte[] start = rest.readNBytes(length < 0 ? most : (int) Math.min(most, length));
            InputStream whole = new SequenceInputStream(
                    new ByteArrayInputStream(start), start.length < most ? InputStream.nullInputStream() : rest);
            source = () -> whole;
            return start;
        } catch (IOException e) {
            throw incomplete(e);
        }
    }

    /** The whole body, or 413 if it is larger than {@code most}. A large one is kept in a private, unnamed file. */
    public ByteBuffer buffer(int most) {
        return buffer(most, MAX_IN_MEMORY);
    }

    /** From {@code inMemory} bytes on it goes into the file. */
    public ByteBuffer buffer(int most, int inMemory) {
        requireWithin(length, most);
        if (buffered == null) {
            if (consumed > 0) {
                throw new IllegalStateException("A filter has used up the request's body.");
            }
            try {
                buffered = readAll(most, inMemory);
            } catch (IOException e) {
                throw new Refusal(503, "The gateway has no room to buffer the request.", e);
            }
            length = buffered.remaining();
        }
        return buffered.asReadOnlyBuffer();
    }

    public byte[] bytes(int most) {
        ByteBuffer all = buffer(most);
        if (all.remaining() >= MAX_IN_MEMORY && budgetHeld == 0) {
            reserve(all.remaining());
        }
        byte[] bytes = new byte[all.remaining()];
        all.get(bytes);
        return bytes;
    }

    private void reserve(int bytes) {
        try {
            if (HEAP_BUDGET.tryAcquire(bytes, 10, TimeUnit.SECONDS)) {
                budgetHeld = bytes;
                return;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new Refusal(503, "Too many large forms are being checked. Please try again shortly.")
                .withHeader("Retry-After", "5");
    }

    /** Whether the back end can still get every byte. */
    public boolean isWhole() {
        return buffered != null || consumed == 0;
    }

    private ByteBuffer readAll(int most, int inMemory) throws IOException {
        InputStream in = stream();
        byte[] piece = in.readNBytes(Math.min(most + 1, inMemory));
        requireWithin(piece.length, most);
        if (piece.length < inMemory) {
            return ByteBuffer.wrap(piece);
        }
        FileChannel file = FileChannel.open(
                Files.createTempFile("gatehouse-body", ""),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
        spool = file;
        OutputStream out = Channels.newOutputStream(file);
        int count = piece.length;
        piece = Arrays.copyOf(piece, Math.max(count, MAX_IN_MEMORY));
        for (; count >= 0; count = in.read(piece)) {
            requireWithin(consumed, most);
            spooled += count;
            if (SPOOLED.addAndGet(count) > MAX_SPOOLED) {
                throw new IOException("More than 4 GB of bodies are buffered.");
            }
            out.write(piece, 0, count);
        }
        return file.map(FileChannel.MapMode.READ_ONLY, 0, file.size());
    }

    public void replace(byte[] bytes) {

        buffered = ByteBuffer.wrap(bytes);
        length = bytes.length;
    }

    /**
     * Goes on with a stream made from the present one. {@code changedLength} is -1 if it is not known. A limit set
     * earlier holds for both.
     */
    public void transform(UnaryOperator<InputStream> change, long changedLength) {
        RequestBody before = new RequestBody(source, length);
        before.limit = limit;
        before.consumed = consumed;
        before.buffered = buffered;
        before.spool = spool;
        before.original = original;
        InputStream changed = change.apply(before.stream());
        original = before;
        source = () -> changed;
        length = changedLength;
        consumed = 0;
        buffered = null;
        spool = null;
    }

    private static Refusal incomplete(IOException cause) {
        return cause instanceof SocketTimeoutException
                ? new Refusal(408, "The request's body arrives too slowly.", cause).withHeader("Connection", "close")
                : new Refusal(400, "The request's body did not arrive whole.", cause);
    }

    private static void requireWithin(long bytes, long most) {
        if (bytes > most) {
            throw new Refusal(413, "The request's body is larger than " + most + " bytes.");
        }
    }

    @Override
    public void close() throws IOException {
        buffered = null;
        HEAP_BUDGET.release(budgetHeld);
        budgetHeld = 0;
        if (spooled > 0) {
            SPOOLED.addAndGet(-spooled);
            spooled = 0;
        }
        try (FileChannel file = spool;
                RequestBody ignored = original) {
            if (file != null) {
                // A mapping would hold the disk space until it is garbage collected.
                file.truncate(0);
            }
        } finally {
            spool = null;
        }
    }
}
