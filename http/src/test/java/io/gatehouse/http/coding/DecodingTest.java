package io.gatehouse.http.coding;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.aayushatharva.brotli4j.Brotli4jLoader;
import com.aayushatharva.brotli4j.encoder.Encoder;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DecodingTest {
    private static final byte[] TEXT = IntStream.range(0, 9_000)
            .mapToObj(n -> "line " + n * n)
            .collect(Collectors.joining("\n"))
            .getBytes(UTF_8);

    private static byte[] pack(String how, byte[] plain) throws IOException {
        if (how.equals("br")) {
            Brotli4jLoader.ensureAvailability();
            return Encoder.compress(plain, new Encoder.Parameters().setQuality(2));
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = how.equals("gzip")
                ? new GZIPOutputStream(packed)
                : new DeflaterOutputStream(packed, new Deflater(6, how.equals("bare")))) {
            out.write(plain);
        }
        return packed.toByteArray();
    }

    private static byte[] unpack(String how, byte[] packed, int piece) throws IOException {
        ByteArrayOutputStream plain = new ByteArrayOutputStream();
        try (Decoding decoding = new Decoding(Decoding.DEFAULT_RATIO)) {
            OutputStream in = decoding.undo(List.of(how.equals("bare") ? "deflate" : how), plain);
            for (int at = 0; at < packed.length; at += piece) {
                in.write(packed, at, Math.min(piece, packed.length - at));
            }
            in.close();
        }
        return plain.toByteArray();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "deflate", "bare", "br"})
    void anyChunksGiveTheSameText(String how) throws IOException {
        byte[] packed = pack(how, TEXT);
        for (int piece : new int[] {1, 7, 4096, packed.length}) {
            assertThat(unpack(how, packed, piece)).isEqualTo(TEXT);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"gzip", "deflate", "bare", "br"})
    void aBodyCutShortOrGrowingWithoutEndIsRefused(String how) throws IOException {
        byte[] packed = pack(how, TEXT);
        assertThatThrownBy(() -> unpack(how, Arrays.copyOf(packed, packed.length - 3), 999))
                .hasMessageContaining("incomplete");
        assertThatThrownBy(() -> unpack(how, pack(how, new byte[24 << 20]), 999))
                .hasMessageContaining("expands");
    }

    @Test
    void gzipMayHaveOptionalFieldsAndSeveralMembers() throws IOException {
        byte[] plain = pack("gzip", "one".getBytes(UTF_8));
        ByteArrayOutputStream both = new ByteArrayOutputStream();
        both.write(new byte[] {0x1f, (byte) 0x8b, 8, 30, 0, 0, 0, 0, 0, 3, 2, 0, 0, 7, 'n', 0, 'c', 0, 1, 2});
        both.write(plain, 10, plain.length - 10);
        both.write(pack("gzip", "two".getBytes(UTF_8)));
        assertThat(unpack("gzip", both.toByteArray(), 3)).asString(UTF_8).isEqualTo("onetwo");
    }
}
