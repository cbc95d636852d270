package io.gatehouse.launcher.run;

import org.glassfish.grizzly.Buffer;
import org.glassfish.grizzly.http.HttpRequestPacket;
import org.jspecify.annotations.Nullable;

/**
 * Knows whether one connection waits for its client, and how much of the heap it holds meanwhile. Grizzly hands a
 * connection from thread to thread, so the calls do not overlap.
 */
final class ClientWait {
    private static final int PLAIN = 4 << 10;
    private static final int TLS = 48 << 10;

    /** The parser reuses its request objects, so even the shortest head may hold one with room for 200 headers. */
    private static final int REQUEST = 96 << 10;

    /** The objects around the bytes of one read. */
    private static final long PIECE = 128;

    /** An ordinary handshake or request, which the figure for TLS includes. */
    private static final int USUAL_RECORDS = 4 << 10;

    /** The most that a part of a read is assumed to keep alive, where its array cannot be seen. */
    private static final long HIDDEN_ARRAY = 64 << 10;

    private enum Phase {
        IDLE,
        HEAD,
        SERVED
    }

    private final WaitingConnections.Place place;
    private final int base;
    private Phase phase = Phase.IDLE;

    /** A request that has its answer, and whose body the parser still has to skip. */
    private @Nullable HttpRequestPacket answered;

    private long headBytes;
    private long inputBytes;
    private int inputLength;
    private long recordBytes;

    ClientWait(WaitingConnections.Place place, boolean tls) {
        this.place = place;
        this.base = tls ? TLS : PLAIN;
    }

    boolean isServed() {
        return phase == Phase.SERVED;
    }

    void accepted() {
        place.beginWait(held());
    }

    /** TLS keeps what it reads until a record, or a message of the handshake, is whole. */
    void encryptedRead(int count) {
        if (!isServed()) {
            recordBytes += count + PIECE;
            if (recordBytes > USUAL_RECORDS) {
                place.continueWait(held());
            }
        }
    }

    /** The input includes what the parser has kept from earlier reads. */
    void parsing(Buffer input) {
        if (isServed()) {
            return;
        }
        recordBytes = 0;
        measure(input);
        if (phase == Phase.HEAD) {
            place.continueWait(held());
            return;
        }
        if (answered == null || !answered.isExpectContent()) {
            phase = Phase.HEAD;
            answered = null;
            headBytes = 0;
        }
        place.beginWait(held());
    }

    private void measure(Buffer input) {
        int length = input.remaining();
        if (input.isComposite() && inputLength > 0 && length > inputLength) {
            inputBytes += length - inputLength + PIECE;
        } else {
            // The parser holds a whole head back until the first chunk of its body has come.
            long earlier = phase == Phase.HEAD ? inputBytes : 0;
            inputBytes = earlier + (input.hasArray() ? input.array().length : length + HIDDEN_ARRAY);
        }
        inputLength = length;
    }

    /** False if the request must not be served, because the connection is being closed. */
    boolean requestParsed() {
        if (isServed()) {
            return true;
        }
        boolean admitted = place.leave();
        if (admitted) {
            phase = Phase.SERVED;
        }
        return admitted;
    }

    void responded(HttpRequestPacket request) {
        phase = Phase.IDLE;
        answered = request.isExpectContent() ? request : null;
        // Headers that have been read are there twice, as bytes and as strings.
        headBytes = answered == null ? 0 : 2 * inputBytes;
        inputBytes = 0;
        inputLength = 0;
        place.beginWait(held());
    }

    void closed() {
        place.leave();
    }

    private long held() {
        return base + recordBytes + (phase == Phase.HEAD || answered != null ? REQUEST + headBytes + inputBytes : 0);
    }
}
