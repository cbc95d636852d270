package io.gatehouse.config.xml;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Decodes a text file the way editors save them. */
public final class SavedText {
    private static final Charset WINDOWS_1252 = Charset.forName("windows-1252");
    private static final Pattern DECLARED_ENCODING =
            Pattern.compile("\\A\\s*<\\?xml[^>]*encoding\\s*=\\s*[\"']([\\w.:-]+)[\"']");

    private SavedText() {}

    /**
     * A byte-order mark decides first, then an XML declaration. Bytes that then are not UTF-8 are read as
     * Windows-1252, and {@code onGuess} is told.
     */
    public static String decode(byte[] bytes, Runnable onGuess) {
        Charset charset = marked(bytes).or(() -> declared(bytes)).orElse(UTF_8);
        String text;
        try {
            text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            if (!charset.equals(UTF_8)) {
                throw new InvalidValueException("The file is not valid " + charset.name() + ".");
            }
            onGuess.run();
            text = new String(bytes, WINDOWS_1252);
        }
        return text.replaceFirst("\\A\uFEFF+", "");
    }

    private static Optional<Charset> marked(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.startsWith("efbbbf")) {
            return Optional.of(UTF_8);
        }
        if (start.equals("fffe0000") || start.equals("0000feff")) {
            return Optional.of(Charset.forName("UTF-32"));
        }
        if (start.matches("fffe.*|..00..00")) {
            return Optional.of(StandardCharsets.UTF_16LE);
        }
        return start.matches("feff.*|00..00..") ? Optional.of(StandardCharsets.UTF_16BE) : Optional.empty();
    }

    private static Optional<Charset> declared(byte[] bytes) {
        Matcher declaration = DECLARED_ENCODING.matcher(new String(bytes, 0, Math.min(200, bytes.length), ISO_8859_1));
        // A declaration that can be read byte by byte is not UTF-16, whatever it claims.
        if (!declaration.find() || declaration.group(1).matches("(?i)utf-?(16|32).*")) {
            return Optional.empty();
        }
        try {
            return Optional.of(Charset.forName(declaration.group(1)));
        } catch (IllegalArgumentException e) {
            throw new InvalidValueException("The encoding '" + declaration.group(1) + "' is not known.");
        }
    }
}
