package io.gatehouse.web.core.stream;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FrameFilterChainTest {
    private final ByteArrayOutputStream passed = new ByteArrayOutputStream();
    private final List<Frame> seen = new ArrayList<>();

    private boolean sift(byte[] bytes, int piece, int mostBytes) throws IOException {
        FrameFilterChain sieve = new FrameFilterChain();
        sieve.addLast(
                frame -> {
                    seen.add(frame);
                    return Optional.of(frame).filter(any -> frame.opCode() != 9);
                },
                mostBytes);
        boolean open = true;
        for (int at = 0; at < bytes.length; at += piece) {
            byte[] part = Arrays.copyOfRange(bytes, at, Math.min(bytes.length, at + piece));
            open = sieve.pass(part, part.length, (frame, count) -> passed.write(frame, 0, count));
        }
        return open;
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 1000, 1 << 20})
    void framesOfEveryLengthAreFoundInAnyPieces(int piece) throws IOException {
        Random random = new Random(piece);
        ByteArrayOutputStream stream = new ByteArrayOutputStream();
        List<byte[]> payloads = new ArrayList<>();
        for (int length : new int[] {0, 1, 125, 126, 65_535, 65_536, 0}) {
            byte[] payload = new byte[length];
            random.nextBytes(payload);
            payloads.add(payload);
            stream.write(new Frame(0x82, random.nextBoolean(), payload).encode());
        }
        assertThat(sift(stream.toByteArray(), piece, 65_536)).isTrue();
        assertThat(seen).map(Frame::payload).containsExactlyElementsOf(payloads);
        assertThat(passed.size()).isEqualTo(stream.size());
    }

    /** A refused ping, a frame beyond the limit, one of 2^63 bytes, and a compressed one; each between two good ones. */
    @ParameterizedTest
    @ValueSource(strings = {"8900", "82050102030405", "827f7fffffffffffffff", "c10100"})
    void nothingPassesFromARefusedFrameOn(String refused) throws IOException {
        assertThat(sift(HexFormat.of().parseHex("810161" + refused + "810162"), 2, 4))
                .isFalse();
        assertThat(HexFormat.of().formatHex(passed.toByteArray())).isEqualTo("810161");
    }
}
