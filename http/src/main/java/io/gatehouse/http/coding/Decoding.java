package io.gatehouse.http.coding;

import io.gatehouse.http.ByteStage;
import io.gatehouse.http.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Undoes content codings as the bytes come. Closing it frees the native memory of its decoders. */
public final class Decoding implements AutoCloseable {
    /** Beyond its first {@link #FREE_BYTES}, a body may grow this many times. */
    public static final int DEFAULT_RATIO = 200;

    public static final int FREE_BYTES = 8 << 20;

    private static final int MAX_CODINGS = 2;

    private final int ratio;
    private final List<Runnable> releases = new ArrayList<>(1);
    private long received;

    public Decoding(int ratio) {
        this.ratio = ratio;
    }

    /** {@code codings} as in Content-Encoding. Damaged, unknown or overgrown data is a {@link Refusal} with 502. */
    public OutputStream undo(List<String> codings, OutputStream out) throws IOException {
        List<String> real =
                codings.stream().filter(coding -> !coding.equals("identity")).toList();
        if (real.isEmpty()) {
            return out;
        }
        if (real.size() > MAX_CODINGS) {
            throw new Refusal(502, "The body is compressed more than twice.");
        }
        OutputStream decoder = out;
        for (String coding : real) {
            decoder = decoder(coding, limited(decoder));
        }
        return new ByteStage(decoder) {
            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                received += count;
                out.write(bytes, offset, count);
            }
        };
    }

    private OutputStream decoder(String coding, OutputStream out) throws IOException {
        if (coding.equals("br")) {
            BrotliDecoder brotli = new BrotliDecoder(out);
            releases.add(brotli::release);
            return brotli;
        }
        if (!List.of("gzip", "x-gzip", "deflate").contains(coding)) {
            throw new Refusal(502, "The body is compressed in a way that the gateway cannot read.");
        }
        FlateDecoder flate = new FlateDecoder(!coding.equals("deflate"), out);
        releases.add(flate::release);
        return flate;
    }

    private OutputStream limited(OutputStream target) {
        return new ByteStage(target) {
            private long produced;

            @Override
            public void write(byte[] bytes, int offset, int count) throws IOException {
                produced += count;
                if (produced > FREE_BYTES + received * ratio) {
                    throw new Refusal(502, "The compressed body expands more than " + ratio + " times.");
                }
                out.write(bytes, offset, count);
            }
        };
    }

    static Refusal damaged() {
        return new Refusal(502, "The compressed body is damaged or incomplete.");
    }

    @Override
    public void close() {
        releases.forEach(Runnable::run);
        releases.clear();
    }
}
