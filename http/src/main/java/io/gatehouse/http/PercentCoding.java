package io.gatehouse.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.net.URLEncoder;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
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

    /** UTF-8, with each byte that is not valid there read as Latin-1. So one stray byte does not change the rest. */
    public static String text(byte[] bytes) {
        String text = new String(bytes, UTF_8);
        if (text.indexOf('\uFFFD') < 0) {
            return text;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        java.nio.charset.CharsetDecoder decoder = UTF_8.newDecoder();
        while (decoder.reset().decode(in, out, true).isError()) {
            out.put((char) (in.get() & 0xff));
        }
        return out.flip().toString();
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

    /** Slashes stay. */
    public static String encodePath(String path) {
        return encode(path).replace("%2F", "/").replace("%7E", "~");
    }
}
