package io.gatehouse.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Random;
import java.util.function.IntSupplier;
import java.util.stream.Collectors;

/** Feeds a stage and collects what comes out. Each character of a page stands for a byte. */
public final class Rewritten {
    @FunctionalInterface
    public interface Stage {
        OutputStream open(OutputStream out) throws IOException;
    }

    private Rewritten() {}

    public static String whole(Stage stage, String page) throws IOException {
        return inPieces(stage, page, page::length);
    }

    public static String inPieces(Stage stage, String page, IntSupplier sizes) throws IOException {
        ByteArrayOutputStream result = new ByteArrayOutputStream();
        byte[] bytes = page.getBytes(ISO_8859_1);
        try (OutputStream in = stage.open(result)) {
            for (int at = 0, size; at < bytes.length; at += size) {
                size = Math.min(sizes.getAsInt(), bytes.length - at);
                in.write(bytes, at, size);
            }
        }
        return result.toString(ISO_8859_1);
    }

    public static String soup(Random random, int count, String... pieces) {
        return random.ints(count, 0, pieces.length)
                .mapToObj(index -> pieces[index])
                .collect(Collectors.joining());
    }
}
