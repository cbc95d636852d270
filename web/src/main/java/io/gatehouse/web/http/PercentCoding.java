package io.gatehouse.web.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.HexFormat;

/** Percent-encoding, with the leniency that old applications need. */
public final class PercentCoding {
    private PercentCoding() {}

    /** Each character stands for a byte. A percent sign without two hex digits stays as it is. */
    public static byte[] decode(String raw, boolean plusIsSpace) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(raw.length());
        for (int i = 0; i < raw.length(); i++) {
            char c = raw.charAt(i);
            if (isEscape(raw, i)) {
                bytes.write(HexFormat.fromHexDigits(raw, i + 1, i + 3));
                i += 2;
            } else {
                bytes.write(plusIsSpace && c == '+' ? ' ' : c);
            }
        }
        return bytes.toByteArray();
    }

    static boolean isEscape(String raw, int at) {
        return raw.charAt(at) == '%'
                && at + 2 < raw.length()
                && HexFormat.isHexDigit(raw.charAt(at + 1))
                && HexFormat.isHexDigit(raw.charAt(at + 2));
    }

    /** UTF-8 if the bytes are that, else Latin-1. */
    public static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        return text.indexOf('\uFFFD') < 0 || Arrays.equals(text.getBytes(UTF_8), bytes)
                ? text
                : new String(bytes, ISO_8859_1);
    }

    /** Safe as one path segment, query name or value, or cookie value. */
    public static String encode(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** Encodes only what may not stand in a URL at all. Each character stands for a byte. */
    public static String printable(String raw) {
        StringBuilder encoded = new StringBuilder(raw.length());
        raw.chars()
                .forEach(c ->
                        encoded.append(c > ' ' && c < 0x7f ? Character.toString(c) : "%%%02X".formatted(c & 0xff)));
        return encoded.toString();
    }
}
