package io.gatehouse.http.coding;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.ByteStage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import org.jspecify.annotations.Nullable;

/** gzip and deflate. The JDK's own streams for them pull their input, and a stage has it pushed. */
final class FlateDecoder extends ByteStage {
    private static final int MAX_HEADER = 70_000;
    private static final int GZIP_TRAILER = 8;

    private enum Part {
        HEADER,
        DATA,
        TRAILER,
        PADDING
    }

    private final boolean gzip;
    private final ByteArrayOutputStream frame = new ByteArrayOutputStream();
    private final CRC32 checksum = new CRC32();
    private final byte[] buffer = new byte[16 << 10];
    private @Nullable Inflater inflater;
    private Part part = Part.HEADER;
    private GzipHeader header = new GzipHeader();

    FlateDecoder(boolean gzip, OutputStream out) {
        super(out);
        this.gzip = gzip;
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        int end = offset + count;
        int at = offset;
        while (at < end && part != Part.PADDING) {
            if (part == Part.DATA) {
                at = end - inflate(bytes, at, end - at);
            } else if (part == Part.HEADER) {
                readHeader(bytes[at++] & 0xff);
            } else {
                readTrailer(bytes[at++]);
            }
        }
    }

    private void readHeader(int next) throws IOException {
        if (gzip && inflater != null && frame.size() == 0 && next != 0x1f) {
            part = Part.PADDING;
            return;
        }
        frame.write(next);
        if (frame.size() > MAX_HEADER) {
            throw Decoding.damaged();
        }
        if (gzip && header.endsWith(next)) {
            start(true);
        } else if (!gzip && frame.size() == 2) {
            // Some servers send deflate without its zlib wrapper.
            byte[] first = frame.toByteArray();
            start((first[0] & 0x0f) != 8 || ((first[0] & 0xff) * 256 + next) % 31 != 0);
            inflate(first, 0, 2);
        }
    }

    private void start(boolean bare) {
        release();
        inflater = new Inflater(bare);
        checksum.reset();
        frame.reset();
        part = Part.DATA;
    }

    /** Returns how many bytes lie beyond the compressed data. */
    private int inflate(byte[] bytes, int offset, int count) throws IOException {
        Inflater running = requireNonNull(inflater);
        running.setInput(bytes, offset, count);
        try {
            for (int made = running.inflate(buffer); made > 0; made = running.inflate(buffer)) {
                checksum.update(buffer, 0, made);
                out.write(buffer, 0, made);
            }
        } catch (DataFormatException e) {
            throw Decoding.damaged();
        }
        if (running.finished()) {
            part = gzip ? Part.TRAILER : Part.PADDING;
        } else if (!running.needsInput() || running.needsDictionary()) {
            throw Decoding.damaged();
        }
        return running.getRemaining();
    }

    private void readTrailer(byte next) {
        frame.write(next);
        if (frame.size() == GZIP_TRAILER) {
            if (ByteBuffer.wrap(frame.toByteArray())
                            .order(ByteOrder.LITTLE_ENDIAN)
                            .getInt()
                    != (int) checksum.getValue()) {
                throw Decoding.damaged();
            }
            frame.reset();
            header = new GzipHeader();
            part = Part.HEADER;
        }
    }

    @Override
    public void close() throws IOException {
        if (part != Part.PADDING && (part != Part.HEADER || frame.size() > 0)) {
            throw Decoding.damaged();
        }
        out.close();
    }

    void release() {
        if (inflater != null) {
            inflater.end();
        }
    }
}
