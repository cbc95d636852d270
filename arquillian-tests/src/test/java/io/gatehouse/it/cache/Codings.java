package io.gatehouse.it.cache;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Message;
import io.gatehouse.testing.Programs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.zip.DeflaterOutputStream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;

/** Compresses and decompresses bodies, in which each character stands for a byte. */
final class Codings {
    private Codings() {}

    static String pack(String coding, String plain) {
        if (coding.equals("br")) {
            return node("brotliCompressSync(input)", plain);
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = coding.equals("gzip") ? new GZIPOutputStream(bytes) : new DeflaterOutputStream(bytes)) {
            out.write(plain.getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toString(ISO_8859_1);
    }

    static String unpack(Message message) {
        String coding = message.header("Content-Encoding");
        if (coding == null || coding.equals("br")) {
            return coding == null ? message.body() : node("brotliDecompressSync(input)", message.body());
        }
        InputStream bytes = new ByteArrayInputStream(message.body().getBytes(ISO_8859_1));
        try (InputStream in = coding.equals("gzip") ? new GZIPInputStream(bytes) : new InflaterInputStream(bytes)) {
            return new String(in.readAllBytes(), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** What can be read of a stream that has not ended. */
    static String startOfBrotli(String packed) {
        return node("brotliDecompressSync(input, {finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH})", packed);
    }

    /** Brotli by another implementation, and outside this JVM, where the embedded server has loaded the library. */
    private static String node(String call, String input) {
        String code = "const input = Buffer.from(process.argv[1], 'hex'); process.stdout.write(zlib." + call
                + ".toString('hex'))";
        Programs.Result result = Programs.run("node", "-e", code, HexFormat.of().formatHex(input.getBytes(ISO_8859_1)));
        assertThat(result.exitCode()).as(result.output()).isZero();
        return new String(HexFormat.of().parseHex(result.output()), ISO_8859_1);
    }
}
