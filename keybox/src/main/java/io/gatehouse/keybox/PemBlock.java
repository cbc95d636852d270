package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One block of a PEM file. */
public record PemBlock(String label, String body) {
    private static final Pattern BLOCK =
            Pattern.compile("-----BEGIN ([A-Z0-9 #]{1,60})-----([^-]*+(?:-(?!----)[^-]*+)*+)-----END \\1-----");

    public static PemBlock of(String label, byte[] der) {
        return new PemBlock(label, Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der));
    }

    /** The blocks among any other text, with any line ends. */
    public static List<PemBlock> in(byte[] bytes) {
        return BLOCK.matcher(ascii(bytes))
                .results()
                .map(found -> new PemBlock(
                        found.group(1),
                        found.group(2).strip().lines().map(String::strip).collect(Collectors.joining("\n"))))
                .toList();
    }

    /** PEM is ASCII, so dropping NUL and high bytes also reads UTF-16 and removes byte-order marks. */
    public static String ascii(byte[] bytes) {
        return new String(bytes, ISO_8859_1).replaceAll("[^\\x01-\\x7e]", "");
    }

    /** The blocks whose label ends so, or the bytes themselves if they are not PEM. */
    public static List<byte[]> encoded(byte[] bytes, String labelEnd) {
        List<PemBlock> blocks = in(bytes);
        return blocks.isEmpty()
                ? List.of(bytes)
                : blocks.stream()
                        .filter(block -> block.label.endsWith(labelEnd))
                        .map(PemBlock::der)
                        .toList();
    }

    public boolean isPrivateKey() {
        return label.endsWith("PRIVATE KEY");
    }

    /** Throws {@link IllegalArgumentException} if the body is not Base64. */
    public byte[] der() {
        return Base64.getMimeDecoder().decode(body);
    }

    public String text() {
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }

    @Override
    public String toString() {
        return label;
    }
}
