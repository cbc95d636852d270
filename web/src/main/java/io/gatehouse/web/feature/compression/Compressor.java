package io.gatehouse.web.feature.compression;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.BrotliOutputStream;
import com.aayushatharva.brotli4j.encoder.Encoder;
import io.gatehouse.http.ByteStage;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Compresses one body. Closing it frees the native memory, also after a failure, and then writes nothing more. */
final class Compressor implements Closeable {
    /** 512 KB, which keeps the memory of many simultaneous responses small. */
    private static final int BROTLI_WINDOW_BITS = 19;

    record Effort(int level, int brotliQuality, int bufferSize) {}

    private final Coding coding;
    private final Effort effort;
    private @Nullable OutputStream running;
    private boolean abandoned;

    Compressor(Coding coding, Effort effort) {
        this.coding = coding;
        this.effort = effort;
    }

    static List<Coding> available() {
        return Brotli4jLoader.isAvailable() ? List.of(Coding.values()) : List.of(Coding.GZIP, Coding.DEFLATE);
    }

    /** A flush passes on all that has been written. */
    OutputStream open(OutputStream target) throws IOException {
        OutputStream out = new ByteStage(target) {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                if (!abandoned) {
                    out.write(bytes, offset, count);
                }
            }

            @Override
            public void flush() throws IOException {
                if (!abandoned) {
                    out.flush();
                }
            }

            @Override
            public void close() throws IOException {
                if (!abandoned) {
                    out.close();
                }
            }
        };
        running = switch (coding) {
            case BROTLI -> new Brotli(out, effort);
            case GZIP -> new Gzip(out, effort);
            case DEFLATE -> new Zlib(out, effort);
        };
        return running;
    }

    @Override
    public void close() throws IOException {
        abandoned = true;
        if (running != null) {
            running.close();
        }
    }

    private static final class Brotli extends ByteStage {
        private final OutputStream target;

        Brotli(OutputStream target, Effort effort) throws IOException {
            super(new BrotliOutputStream(
                    target,
                    new Encoder.Parameters().setQuality(effort.brotliQuality).setWindow(BROTLI_WINDOW_BITS),
                    effort.bufferSize));
            this.target = target;
        }

        @Override
        public void write(byte[] bytes, int offset, int count) throws IOException {
            out.write(bytes, offset, count);
        }

        /** The library's flush ends at its own encoder. */
        @Override
        public void flush() throws IOException {
            out.flush();
            target.flush();
        }
    }

    private static final class Gzip extends GZIPOutputStream {
        Gzip(OutputStream out, Effort effort) throws IOException {
            super(out, effort.bufferSize, true);
            def.setLevel(effort.level);
        }
    }

    private static final class Zlib extends DeflaterOutputStream {
        Zlib(OutputStream out, Effort effort) {
            super(out, new Deflater(effort.level), effort.bufferSize, true);
        }

        @Override
        public void close() throws IOException {
            try {
                super.close();
            } finally {
                def.end();
            }
        }
    }
}
