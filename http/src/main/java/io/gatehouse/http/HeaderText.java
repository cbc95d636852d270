package io.gatehouse.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The syntax of header names and values. */
public final class HeaderText {
    private static final DateTimeFormatter DATE = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM uuuu HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);
    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*([\\w*-]+)\\s*=\\s*(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;\\s]*))");
    private static final Set<String> HOP_BY_HOP = Set.of(
            "connection",
            "keep-alive",
            "proxy-connection",
            "proxy-authenticate",
            "proxy-authorization",
            "te",
            "trailer",
            "transfer-encoding",
            "upgrade",
            "http2-settings");

    private HeaderText() {}

    public static boolean isToken(String name) {
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean usual = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '-';
            if (!usual && (c <= ' ' || c > '~' || "\"(),/:;<=>?@[\\]{}".indexOf(c) >= 0)) {
                return false;
            }
        }
        return !name.isEmpty();
    }

    public static boolean hasControls(String value) {
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if ((c < ' ' && c != '\t') || c == 0x7f || c > 0xff) {
                return true;
            }
        }
        return false;
    }

    /** Whether the header describes one connection rather than the message. */
    public static boolean isHopByHop(String name) {
        // Every header is asked twice, and most differ in their first letter.
        return !name.isEmpty()
                && "cCkKpPtTuUhH".indexOf(name.charAt(0)) >= 0
                && HOP_BY_HOP.contains(name.toLowerCase(Locale.ROOT));
    }

    /** PHP and CGI read X_User and X.User as X-User, so names are compared in this form. */
    public static String folded(String name) {
        return name.toLowerCase(Locale.ROOT).replace('_', '-').replace('.', '-');
    }

    /** Text as the bytes of its UTF-8 form. */
    public static String fromText(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    /** A value's bytes as UTF-8 text, or as Latin-1 if they are not UTF-8. */
    public static String toText(String value) {
        return PercentCoding.text(value.getBytes(ISO_8859_1));
    }

    /** A Content-Type without its parameters, in lower case; empty if there is none. */
    public static String mediaType(@Nullable String contentType) {
        return contentType == null ? "" : contentType.split("[;,\\s]", 2)[0].toLowerCase(Locale.ROOT);
    }

    /** A parameter of a value such as Content-Type. Giving it twice is refused: receivers would disagree. */
    public static Optional<String> parameter(@Nullable String value, String name) {
        List<String> found = PARAMETER
                .matcher(requireNonNullElse(value, ""))
                .results()
                .filter(match -> match.group(1).equalsIgnoreCase(name))
                .map(match ->
                        match.group(2) == null ? match.group(3) : match.group(2).replaceAll("\\\\([\"\\\\])", "$1"))
                .toList();
        if (found.size() > 1) {
            throw new Refusal(400, "A header has its '" + name + "' parameter twice.");
        }
        return found.stream().findFirst();
    }

    public static String date(Instant instant) {
        return DATE.format(instant);
    }

    public static Optional<Instant> parseDate(@Nullable String value) {
        try {
            return Optional.ofNullable(value)
                    .map(text -> Instant.from(DateTimeFormatter.RFC_1123_DATE_TIME.parse(text.strip())));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    /** The languages of an Accept-Language value, the most wanted first; none if it is malformed. */
    public static List<Locale> languages(@Nullable String value) {
        try {
            return value == null
                    ? List.of()
                    : Locale.LanguageRange.parse(value).stream()
                            .filter(range ->
                                    range.getWeight() > 0 && !range.getRange().startsWith("*"))
                            .map(range -> Locale.forLanguageTag(range.getRange()))
                            .toList();
        } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
            return List.of();
        }
    }

    /** The value of a Content-Length; -1 if it is not just digits. */
    public static long parseLength(String value) {
        long length = value.isEmpty() || value.length() > 18 ? -1 : 0;
        for (int i = 0; i < value.length() && length >= 0; i++) {
            char digit = value.charAt(i);
            length = digit < '0' || digit > '9' ? -1 : length * 10 + digit - '0';
        }
        return length;
    }
}
