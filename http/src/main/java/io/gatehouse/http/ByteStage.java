package io.gatehouse.http;

import java.io.IOException;
import java.io.OutputStream;

/** A stage in a body's way that works on runs of bytes. */
public abstract class ByteStage extends OutputStream {
    protected final OutputStream out;

    protected ByteStage(OutputStream out) {
        this.out = out;
    }

    @Override
    public abstract void write(byte[] bytes, int offset, int count) throws IOException;

    @Override
    public final void write(int oneByte) throws IOException {
        write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
