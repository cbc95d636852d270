package io.gatehouse.web.proxy.stream;

import java.nio.ByteBuffer;

/** Follows WebSocket frames just far enough to know whether the bytes so far end between two of them. */
final class FrameBoundary {
    private final byte[] header = new byte[14];
    private int headerBytes;
    private long payloadLeft;

    boolean isBetweenFrames() {
        return headerBytes == 0 && payloadLeft == 0;
    }

    void pass(byte[] bytes, int count) {
        for (int at = 0; at < count; ) {
            if (payloadLeft > 0) {
                int skipped = (int) Math.min(payloadLeft, count - at);
                payloadLeft -= skipped;
                at += skipped;
            } else {
                header[headerBytes++] = bytes[at++];
                readHeaderIfWhole();
            }
        }
    }

    private void readHeaderIfWhole() {
        int length = header[1] & 0x7f;
        int lengthBytes = length == 126 ? 2 : length == 127 ? 8 : 0;
        if (headerBytes >= 2 && headerBytes == 2 + lengthBytes + (header[1] < 0 ? 4 : 0)) {
            ByteBuffer fields = ByteBuffer.wrap(header);
            payloadLeft = lengthBytes == 0
                    ? length
                    : lengthBytes == 2 ? fields.getChar(2) : fields.getLong(2) & Long.MAX_VALUE;
            headerBytes = 0;
        }
    }
}
