package io.gatehouse.web.core.exchange;

import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.Flushable;
import java.io.IOException;
import java.io.OutputStream;

/** A servlet stream whose destination is asked for at each write. */
final class BlockingOutput extends ServletOutputStream {

    interface Destination {
        OutputStream open() throws IOException;
    }

    private final Destination destination;
    private final Flushable flusher;

    BlockingOutput(Destination destination, Flushable flusher) {
        this.destination = destination;
        this.flusher = flusher;
    }

    @Override
    public void write(int oneByte) throws IOException {
        destination.open().write(oneByte);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        destination.open().write(bytes, offset, count);
    }

    @Override
    public void flush() throws IOException {
        flusher.flush();
    }

    @Override
    public boolean isReady() {
        return true;
    }

    @Override
    public void setWriteListener(WriteListener listener) {
        throw new IllegalStateException("Filters of the gateway write with blocking calls.");
    }
}
