package io.gatehouse.web.core.exchange;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.IOException;
import java.io.InputStream;

/** An ordinary stream as a servlet one. */
final class BlockingInput extends ServletInputStream {
    private final InputStream source;
    private boolean finished;

    BlockingInput(InputStream source) {
        this.source = source;
    }

    @Override
    public int read() throws IOException {
        return noteEnd(source.read());
    }

    @Override
    public int read(byte[] into, int offset, int most) throws IOException {
        return noteEnd(source.read(into, offset, most));
    }

    private int noteEnd(int result) {
        finished = result < 0;
        return result;
    }

    @Override
    public boolean isFinished() {
        return finished;
    }

    @Override
    public boolean isReady() {
        return true;
    }

    @Override
    public void setReadListener(ReadListener listener) {
        throw new IllegalStateException("Filters of the gateway read with blocking calls.");
    }
}
