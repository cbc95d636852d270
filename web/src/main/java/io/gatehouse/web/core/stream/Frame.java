package io.gatehouse.web.core.stream;

import io.gatehouse.keybox.Secrets;
import java.nio.ByteBuffer;

/**
 * One WebSocket frame (RFC 6455).
 *
 * @param first the byte with the FIN bit and the opcode
 * @param payload without its mask
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
public record Frame(int first, boolean masked, byte[] payload) {
    static final int MASK_BYTES = 4;
    private static final int MAX_SHORT_PAYLOAD = 125;

    public int opCode() {
        return first & 0x0f;
    }

    /** Whether it ends its message. */
    public boolean isLast() {
        return (first & 0x80) != 0;
    }

    public Frame withPayload(byte[] changed) {
        if (opCode() >= 8 && changed.length > MAX_SHORT_PAYLOAD) {
            throw new IllegalArgumentException("a control frame holds at most " + MAX_SHORT_PAYLOAD + " bytes");
        }
        return new Frame(first, masked, changed);
    }

    byte[] encode() {
        int length = payload.length;
        int lengthBytes = length <= MAX_SHORT_PAYLOAD ? 0 : length <= Character.MAX_VALUE ? 2 : 8;
        ByteBuffer bytes = ByteBuffer.allocate(2 + lengthBytes + (masked ? MASK_BYTES : 0) + length)
                .put((byte) first)
                .put((byte) ((masked ? 0x80 : 0) | (lengthBytes == 0 ? length : lengthBytes == 2 ? 126 : 127)));
        if (lengthBytes == 2) {
            bytes.putChar((char) length);
        } else if (lengthBytes == 8) {
            bytes.putLong(length);
        }
        if (!masked) {
            return bytes.put(payload).array();
        }
        byte[] mask = Secrets.randomBytes(MASK_BYTES);
        return bytes.put(mask).put(toggleMask(payload.clone(), mask)).array();
    }

    static byte[] toggleMask(byte[] bytes, byte[] mask) {
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] ^= mask[i % MASK_BYTES];
        }
        return bytes;
    }
}
