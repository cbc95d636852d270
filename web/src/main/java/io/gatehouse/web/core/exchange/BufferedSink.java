package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import java.io.ByteArrayOutputStream;
import java.io.OutputStream;

/** Keeps the body of a response that the gateway itself has asked for. */
final class BufferedSink implements ResponseSink {
    private static final int MAX_BYTES = 4 << 20;

    private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    @Override
    public void head(int status, Headers headers) {}

    @Override
    public OutputStream body() {
        return new BlockingOutput(
                () -> {
                    if (bytes.size() > MAX_BYTES) {
                        throw new Refusal(502, "A page that the gateway fetched is larger than 4 MB.");
                    }
                    return bytes;
                },
                bytes);
    }

    @Override
    public void flush() {}

    @Override
    public boolean isSent() {
        return false;
    }

    @Override
    public void reset() {
        bytes.reset();
    }

    byte[] toByteArray() {
        return bytes.toByteArray();
    }
}
