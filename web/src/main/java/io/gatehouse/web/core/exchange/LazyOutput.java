package io.gatehouse.web.core.exchange;

import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Opens its destination at the first byte or flush, and leaves closing it to its owner. */
final class LazyOutput extends OutputStream {
    private final BlockingOutput.Destination destination;
    private @Nullable OutputStream opened;

    LazyOutput(BlockingOutput.Destination destination) {
        this.destination = destination;
    }

    private OutputStream target() throws IOException {
        if (opened == null) {
            opened = destination.open();
        }
        return opened;
    }

    @Override
    public void write(int oneByte) throws IOException {
        target().write(oneByte);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        if (count > 0) {
            target().write(bytes, offset, count);
        }
    }

    @Override
    public void flush() throws IOException {
        target().flush();
    }
}
