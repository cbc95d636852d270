package io.gatehouse.http.coding;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.decoder.DecoderJNI;
import io.gatehouse.http.ByteStage;
import io.gatehouse.http.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Brotli, for a back end that sends it without being asked. */
final class BrotliDecoder extends ByteStage {
    private static final int PIECE = 16 << 10;

    private final DecoderJNI.Wrapper decoder;
    private final byte[] buffer = new byte[PIECE];
    private boolean started;

    BrotliDecoder(OutputStream out) throws IOException {
        super(out);
        if (!Brotli4jLoader.isAvailable()) {
            throw new Refusal(502, "Brotli cannot be read on this platform.", Brotli4jLoader.getUnavailabilityCause());
        }
        decoder = new DecoderJNI.Wrapper(PIECE);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        for (int done = 0; done < count && decoder.getStatus() != DecoderJNI.Status.DONE; done += PIECE) {
            int piece = Math.min(PIECE, count - done);
            started = true;
            decoder.getInputBuffer().clear().put(bytes, offset + done, piece);
            decoder.push(piece);
            drain();
        }
    }

    private void drain() throws IOException {
        while (true) {
            DecoderJNI.Status status = decoder.getStatus();
            if (status == DecoderJNI.Status.ERROR) {
                throw Decoding.damaged();
            } else if (status == DecoderJNI.Status.NEEDS_MORE_OUTPUT || decoder.hasOutput()) {
                emit(decoder.pull());
            } else if (status == DecoderJNI.Status.OK) {
                decoder.push(0);
            } else {
                return;
            }
        }
    }

    private void emit(ByteBuffer made) throws IOException {
        while (made.hasRemaining()) {
            int piece = Math.min(PIECE, made.remaining());
            made.get(buffer, 0, piece);
            out.write(buffer, 0, piece);
        }
    }

    @Override
    public void close() throws IOException {
        if (started && decoder.getStatus() != DecoderJNI.Status.DONE) {
            throw Decoding.damaged();
        }
        out.close();
    }

    void release() {
        decoder.destroy();
    }
}
