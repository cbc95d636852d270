package io.gatehouse.web.feature.compression;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.Headers;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** Holds back the start of a body. If that turns out to be all of it, the response gets a Content-Length. */
final class ContentLengthBuffer extends ByteStage {
    private final Headers response;
    private final int size;
    private @Nullable ByteArrayOutputStream held = new ByteArrayOutputStream();

    ContentLengthBuffer(Headers response, int size, OutputStream out) {
        super(out);
        this.response = response;
        this.size = size;
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        if (held != null && count <= size - held.size()) {
            held.write(bytes, offset, count);
        } else {
            letGo();
            out.write(bytes, offset, count);
        }
    }

    private void letGo() throws IOException {
        ByteArrayOutputStream start = held;
        held = null;
        if (start != null) {
            start.writeTo(out);
        }
    }

    @Override
    public void flush() throws IOException {
        letGo();
        out.flush();
    }

    @Override
    public void close() throws IOException {
        if (held != null) {
            response.set("Content-Length", String.valueOf(held.size()));
        }
        letGo();
        out.close();
    }
}
