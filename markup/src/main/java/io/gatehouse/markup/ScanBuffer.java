package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** The bytes that a scanner has received and not yet passed on, and its output. */
final class ScanBuffer {
    private static final int PIECE = 16 << 10;

    private final OutputStream out;
    private byte[] output = new byte[1024];
    private int outputLength;

    byte[] bytes = new byte[0];
    int length;

    /** What lies before this has been passed on or replaced. */
    int sent;

    /** Runs a scanner on what has been appended. */
    interface Scan {
        void run() throws IOException;
    }

    ScanBuffer(OutputStream out) {
        this.out = out;
    }

    /** In pieces, so that one large write does not make the buffers large. */
    void feed(byte[] more, int offset, int count, Scan scan) throws IOException {
        for (int done = 0; done < count; done += PIECE) {
            int piece = Math.min(PIECE, count - done);
            if (length + piece > bytes.length) {
                bytes = Arrays.copyOf(bytes, Math.max(length + piece, Math.min(2 * bytes.length, length + 16 * PIECE)));
            }
            System.arraycopy(more, offset + done, bytes, length, piece);
            length += piece;
            scan.run();
            writeOut();
        }
    }

    /** Passes on the bytes up to there as they are. */
    void pass(int to) throws IOException {
        emit(bytes, sent, to - sent);
        sent = to;
    }

    /** Each character of the text stands for a byte. */
    void replace(int from, int to, String text) throws IOException {
        pass(from);
        emit(text.getBytes(ISO_8859_1), 0, text.length());
        sent = to;
    }

    void emit(byte[] from, int offset, int count) throws IOException {
        if (outputLength + count > 4 * PIECE) {
            writeOut();
            out.write(from, offset, count);
            return;
        }
        if (outputLength + count > output.length) {
            output = Arrays.copyOf(output, Math.max(outputLength + count, 2 * output.length));
        }
        System.arraycopy(from, offset, output, outputLength, count);
        outputLength += count;
    }

    /** Forgets the bytes before there. */
    void dropBefore(int index) {
        if (index > 0) {
            System.arraycopy(bytes, index, bytes, 0, length - index);
            length -= index;
            sent -= index;
        }
    }

    void writeOut() throws IOException {
        out.write(output, 0, outputLength);
        outputLength = 0;
    }

    /** Passes on all that is left. */
    void finish() throws IOException {
        pass(length);
        writeOut();
    }

    String text(int from, int to) {
        return new String(bytes, from, to - from, ISO_8859_1);
    }

    /** {@code word} is in lower case. */
    boolean startsWith(int at, String word) {
        if (at + word.length() > length) {
            return false;
        }
        for (int i = 0; i < word.length(); i++) {
            if (lower(bytes[at + i]) != word.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** The length if there is no such byte. */
    int indexOf(int wanted, int from) {
        byte[] all = bytes;
        int end = length;
        int at = from;
        while (at < end && all[at] != wanted) {
            at++;
        }
        return at;
    }

    static int lower(int c) {
        return c >= 'A' && c <= 'Z' ? c + 32 : c;
    }

    static boolean isLetter(int c) {
        return lower(c) >= 'a' && lower(c) <= 'z';
    }

    static boolean isSpace(int c) {
        return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r' || c == '\f');
    }
}
