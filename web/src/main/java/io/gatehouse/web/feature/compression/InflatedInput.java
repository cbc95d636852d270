package io.gatehouse.web.feature.compression;

import com.aayushatharva.brotli4j.decoder.BrotliInputStream;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.coding.Decoding;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.jspecify.annotations.Nullable;

/** A request's body, decompressed as it is read. Closing it frees the native memory. */
final class InflatedInput extends InputStream {
    private final String coding;
    private final int bufferSize;
    private final Counted compressed;
    private @Nullable InputStream plain;
    private @Nullable Inflater inflater;
    private long produced;

    InflatedInput(InputStream body, String coding, int bufferSize) {
        this.coding = coding;
        this.bufferSize = bufferSize;
        this.compressed = new Counted(body, bufferSize);
    }

    static boolean canRead(String coding) {
        return coding.equals("x-gzip")
                || Compressor.available().stream()
                        .anyMatch(known -> known.token().equals(coding));
    }

    private InputStream open() throws IOException {
        if (coding.equals("br")) {
            return new BrotliInputStream(compressed, bufferSize);
        }
        if (!coding.equals("deflate")) {
            return new GZIPInputStream(compressed, bufferSize);
        }
        compressed.mark(2);
        int first = compressed.read();
        int second = compressed.read();
        compressed.reset();
        // Some clients send deflate without its zlib wrapper.
        inflater = new Inflater((first & 0x0f) != 8 || (first * 256 + second) % 31 != 0);
        return new InflaterInputStream(compressed, inflater, bufferSize);
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int most) {
        try {
            if (plain == null) {
                plain = open();
            }
            int count = plain.read(into, offset, most);
            if (inflater != null && inflater.needsDictionary()) {
                throw new IOException("It needs a dictionary.");
            }
            produced += Math.max(0, count);
            if (produced > Decoding.FREE_BYTES + compressed.consumed * Decoding.DEFAULT_RATIO) {
                throw new Refusal(413, "The request's body expands more than " + Decoding.DEFAULT_RATIO + " times.");
            }
            return count;
        } catch (IOException e) {
            throw new Refusal(400, "The request's compressed body is damaged or incomplete.", e);
        }
    }

    @Override
    public void close() throws IOException {
        if (inflater != null) {
            inflater.end();
        }
        if (plain != null) {
            plain.close();
        }
    }

    private static final class Counted extends BufferedInputStream {
        private long consumed;

        Counted(InputStream in, int size) {
            super(in, size);
        }

        @Override
        public synchronized int read(byte[] into, int offset, int most) throws IOException {
            int got = super.read(into, offset, most);
            consumed += Math.max(0, got);
            return got;
        }

        /** Otherwise the JDK drops a further gzip member that has not arrived yet. */
        @Override
        public synchronized int available() {
            return 1;
        }
    }
}
