package io.gatehouse.web.feature.cache;

import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** A file of a head, a body and a trailer with the head's length and a checksum of both. Open, it is the body. */
final class CheckedFile implements Content {
    private static final int TRAILER = 8;
    private static final int PIECE = 16 << 10;

    private final FileChannel file;
    private final int headLength;
    private final long length;

    private CheckedFile(FileChannel file) throws IOException {
        this.file = file;
        long checked = file.size() - TRAILER;
        if (checked < 0) {
            throw new EOFException("The file is cut short.");
        }
        CRC32C checksum = new CRC32C();
        copy(0, checked, new CheckedOutputStream(OutputStream.nullOutputStream(), checksum));
        ByteBuffer trailer = ByteBuffer.wrap(read(checked, TRAILER));
        headLength = trailer.getInt(0);
        checksum.update(trailer.array(), 0, Integer.BYTES);
        if (trailer.getInt(Integer.BYTES) != (int) checksum.getValue()) {
            throw new IOException("The file is damaged.");
        }
        length = checked - headLength;
    }

    /** Throws unless every byte is as it was written. */
    static CheckedFile open(Path path) throws IOException {
        FileChannel file = FileChannel.open(path);
        try {
            return new CheckedFile(file);
        } catch (IOException e) {
            file.close();
            throw e;
        }
    }

    static void write(Path path, byte[] head, Content body) throws IOException {
        CRC32C checksum = new CRC32C();
        try (DataOutputStream out = new DataOutputStream(
                new CheckedOutputStream(new BufferedOutputStream(Files.newOutputStream(path)), checksum))) {
            out.write(head);
            body.writeTo(out, 0, body.length());
            out.writeInt(head.length);
            out.writeInt((int) checksum.getValue());
        }
    }

    byte[] head() throws IOException {
        return read(0, headLength);
    }

    @Override
    public long length() {
        return length;
    }

    @Override
    public void writeTo(OutputStream out, long start, long count) throws IOException {
        copy(headLength + start, count, out);
    }

    private byte[] read(long start, int count) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(count);
        copy(start, count, bytes);
        return bytes.toByteArray();
    }

    private void copy(long start, long count, OutputStream out) throws IOException {
        ByteBuffer piece = ByteBuffer.allocate((int) Math.min(PIECE, count));
        for (long done = 0; done < count; done += piece.position()) {
            if (file.read(piece.clear().limit((int) Math.min(PIECE, count - done)), start + done) < 0) {
                throw new EOFException("The file is cut short.");
            }
            out.write(piece.array(), 0, piece.position());
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
