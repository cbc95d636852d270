package io.gatehouse.web.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FrameBoundaryTest {

    @Test
    void boundariesAreFoundHoweverTheBytesArrive() {
        Random random = new Random(4);
        FrameBoundary frames = new FrameBoundary();
        for (int length : List.of(0, 5, 125, 126, 65_535, 65_536, 1)) {
            ByteBuffer frame = ByteBuffer.allocate(length + 10).put((byte) 0x82);
            if (length < 126) {
                frame.put((byte) length);
            } else if (length < 65_536) {
                frame.put((byte) 126).putChar((char) length);
            } else {
                frame.put((byte) 127).putLong(length);
            }
            frame.position(frame.position() + length).flip();
            while (frame.hasRemaining()) {
                byte[] piece =
                        new byte[1 + random.nextInt(Math.min(frame.remaining(), frame.position() < 10 ? 3 : 9000))];
                frame.get(piece);
                frames.pass(piece, piece.length);
                assertThat(frames.isBetweenFrames()).isEqualTo(!frame.hasRemaining());
            }
        }
    }
}
