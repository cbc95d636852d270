package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.ByteStage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Collects a body for the cache on its way to the client. */
final class Capture extends ByteStage {
    /** For all bodies that are being collected, in bytes. Beyond it they pass without being stored. */
    private static final Semaphore HEAP_BUDGET =
            new Semaphore((int) Math.min(Integer.MAX_VALUE, Runtime.getRuntime().maxMemory() / 16));

    private final long statedLength;
    private final long limit;
    private final Consumer<Optional<Content>> receiver;
    private @Nullable ByteArrayOutputStream collected = new ByteArrayOutputStream();
    private int reserved;
    private boolean flowing;

    /** {@code statedLength} is -1 if there is none. The receiver gets the whole body, or nothing once it is too large. */
    Capture(long statedLength, long limit, Consumer<Optional<Content>> receiver, OutputStream out) {
        super(out);
        this.statedLength = statedLength;
        this.limit = limit;
        this.receiver = receiver;
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        if (collected != null && collected.size() + (long) count <= limit && HEAP_BUDGET.tryAcquire(count)) {
            reserved += count;
            collected.write(bytes, offset, count);
        } else if (collected != null) {
            receiver.accept(Optional.empty());
            letFlow();
            release();
        }
        if (flowing) {
            out.write(bytes, offset, count);
        }
    }

    /** A body of known length is held back whole, so that a client who reads slowly delays nobody else. */
    @Override
    public void flush() throws IOException {
        if (flowing || statedLength < 0) {
            letFlow();
            out.flush();
        }
    }

    private void letFlow() throws IOException {
        if (!flowing) {
            flowing = true;
            requireNonNull(collected).writeTo(out);
        }
    }

    @Override
    public void close() throws IOException {
        if (collected != null) {
            boolean whole = statedLength < 0 || statedLength == collected.size();
            receiver.accept(whole ? Optional.of(Content.of(collected.toByteArray())) : Optional.empty());
        }
        letFlow();
        out.close();
    }

    void release() {
        collected = null;
        HEAP_BUDGET.release(reserved);
        reserved = 0;
    }
}
