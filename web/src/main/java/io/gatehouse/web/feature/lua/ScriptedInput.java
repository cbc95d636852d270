package io.gatehouse.web.feature.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.ByteBuffer;
import java.util.Enumeration;
import java.util.function.BooleanSupplier;

/** Leads a request's whole body through a script before any of it is passed on, so that the script can still refuse. */
final class ScriptedInput implements AutoCloseable {
    private static final int CHUNK = 16 << 10;

    private final Exchange exchange;
    private final ChunkFunction function;
    private final BooleanSupplier answered;
    private final InputStream results = new SequenceInputStream(new Results());
    private final RequestBody changed = new RequestBody(() -> results, -1);
    private ByteBuffer original = ByteBuffer.allocate(0);

    ScriptedInput(Exchange exchange, ChunkFunction function, BooleanSupplier answered) {
        this.exchange = exchange;
        this.function = function;
        this.answered = answered;
    }

    void read(int mostBytes) {
        RequestBody body = exchange.body();
        original = body.buffer(mostBytes);
        int length = changed.buffer(mostBytes).remaining();
        if (answered.getAsBoolean()) {
            return;
        }
        String stated = exchange.headers().first("Content-Length");
        if (stated != null && !stated.strip().matches("0*" + length)) {
            throw ScriptedExchange.failure(
                    new ScriptError("the input function returned " + length + " bytes, but Content-Length is " + stated
                            + ": a script that changes the length must set or remove that header"));
        }
        if (length > 0 || !body.isEmpty()) {
            body.transform(any -> changed.stream(), length);
            exchange.bodyChanged();
        }
    }

    @Override
    public void close() throws IOException {
        changed.close();
    }

    /** What the script returns for each chunk, and for the end. */
    @SuppressWarnings("JdkObsolete") // SequenceInputStream takes nothing else.
    private final class Results implements Enumeration<InputStream> {
        private boolean begun;
        private boolean ended;

        @Override
        public boolean hasMoreElements() {
            return !begun || (!ended && !answered.getAsBoolean());
        }

        /** The stream asks for its first element when it is made, which is before the body has been read. */
        @Override
        public InputStream nextElement() {
            if (!begun) {
                begun = true;
                return InputStream.nullInputStream();
            }
            byte[] chunk = new byte[Math.min(CHUNK, original.remaining())];
            original.get(chunk);
            ended = chunk.length == 0;
            return new ByteArrayInputStream(function.apply(ended ? null : new String(chunk, ISO_8859_1)));
        }
    }
}
