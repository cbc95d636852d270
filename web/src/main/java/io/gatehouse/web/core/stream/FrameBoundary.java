package io.gatehouse.web.core.stream;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Follows WebSocket frames just far enough to know whether the bytes so far end between two of them. */
public final class FrameBoundary {
    private final byte[] header = new byte[14];
    private int headerBytes;
    private long payloadLeft;

    public boolean isBetweenFrames() {
        return headerBytes == 0 && payloadLeft == 0;
    }

    long payloadLeft() {
        return payloadLeft;
    }

    /** The frame that has just ended, given its payload as it came. */
    Frame lastFrame(byte[] payload) {
        boolean masked = header[1] < 0;
        if (masked) {
            int maskAt = 2 + lengthBytes();
            Frame.toggleMask(payload, Arrays.copyOfRange(header, maskAt, maskAt + Frame.MASK_BYTES));
        }
        return new Frame(header[0] & 0xff, masked, payload);
    }

    public void pass(byte[] bytes, int count) {
        pass(bytes, 0, count);
    }

    void pass(byte[] bytes, int from, int to) {
        for (int at = from; at < to; ) {
            if (payloadLeft > 0) {
                int skipped = (int) Math.min(payloadLeft, to - at);
                payloadLeft -= skipped;
                at += skipped;
            } else {
                header[headerBytes++] = bytes[at++];
                readHeaderIfWhole();
            }
        }
    }

    private int lengthBytes() {
        int length = header[1] & 0x7f;
        return length == 126 ? 2 : length == 127 ? 8 : 0;
    }

    private void readHeaderIfWhole() {
        int length = header[1] & 0x7f;
        int lengthBytes = lengthBytes();
        if (headerBytes >= 2 && headerBytes == 2 + lengthBytes + (header[1] < 0 ? 4 : 0)) {
            ByteBuffer fields = ByteBuffer.wrap(header);
            payloadLeft = lengthBytes == 0
                    ? length
                    : lengthBytes == 2 ? fields.getChar(2) : fields.getLong(2) & Long.MAX_VALUE;
            headerBytes = 0;
        }
    }
}
