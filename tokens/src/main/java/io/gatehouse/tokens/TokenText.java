package io.gatehouse.tokens;

import io.gatehouse.tokens.InvalidTokenException.Reason;
import io.gatehouse.tokens.TokenContent.Layout;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Writes and reads the signed part of a token. The reader accepts only what the writer makes; a general XML parser
 * would open the door to two readings of the same bytes.
 */
final class TokenText {
    private static final List<String> TYPED_NAMES = List.of("userid", "sessid", "authLevel", "esauthid", "entryid");
    private static final DateTimeFormatter TIME =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmssXX", Locale.ROOT).withResolverStyle(ResolverStyle.STRICT);
    private static final Pattern SIGNED = Pattern.compile(
            "<secToken version=\"([^\"]+)\" signTime=\"([^\"]+)\" ttl=\"(\\d{1,10})\"><attr>(.*)</attr>");
    private static final Pattern VALUE = Pattern.compile(
            "<field name=\"([^\"<]+)\">([^<]*)</field>|<(" + String.join("|", TYPED_NAMES) + ")>([^<]*)</\\3>");
    private static final Pattern REFERENCE = Pattern.compile("&#(\\d{1,7});");

    private TokenText() {}

    static String write(TokenContent content) {
        StringBuilder text = new StringBuilder(
                "<secToken version=\"" + content.layout().version() + "\" signTime=\"" + time(content.signedAt())
                        + "\" ttl=\"" + content.timeToLive().toSeconds() + "\"><attr>");
        content.fields()
                .forEach((name, value) -> text.append(
                        content.layout() == Layout.TYPED && TYPED_NAMES.contains(name)
                                ? "<" + name + ">" + escape(value) + "</" + name + ">"
                                : "<field name=\"" + escape(name) + "\">" + escape(value) + "</field>"));
        return text.append("</attr>").toString();
    }

    /** Local time shows its offset even where that is zero. */
    private static String time(ZonedDateTime time) {
        return TIME.format(time).replace("Z", time.getZone().equals(ZoneOffset.UTC) ? "Z" : "+0000");
    }

    static TokenContent read(String text) throws InvalidTokenException {
        Matcher signed = SIGNED.matcher(text);
        if (!signed.matches()) {
            throw malformed("its start is not that of a SecToken");
        }
        Layout layout = Layout.of(signed.group(1)).orElseThrow(() -> malformed("its version is not known"));
        try {
            return new TokenContent(
                    layout,
                    ZonedDateTime.parse(signed.group(2), TIME),
                    Duration.ofSeconds(Long.parseLong(signed.group(3))),
                    readFields(signed.group(4)));
        } catch (DateTimeException | IllegalArgumentException e) {
            throw malformed("its time or a character reference is out of range");
        }
    }

    private static Map<String, String> readFields(String text) throws InvalidTokenException {
        Map<String, String> fields = new LinkedHashMap<>();
        Matcher value = VALUE.matcher(text);
        for (int at = 0; at < text.length(); at = value.end()) {
            if (!value.region(at, text.length()).lookingAt()) {
                throw malformed("it holds something other than fields");
            }
            int name = value.group(1) != null ? 1 : 3;
            if (fields.put(unescape(value.group(name)), unescape(value.group(name + 1))) != null) {
                throw malformed("it holds a field twice");
            }
        }
        return fields;
    }

    private static String escape(String value) {
        StringBuilder escaped = new StringBuilder();
        value.codePoints().forEach(c -> {
            if (c < ' ' || c > '~' || "<>&\"'".indexOf(c) >= 0) {
                escaped.append("&#").append(c).append(';');
            } else {
                escaped.append((char) c);
            }
        });
        return escaped.toString();
    }

    private static String unescape(String value) {
        return REFERENCE
                .matcher(value)
                .replaceAll(found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1)))));
    }

    static InvalidTokenException malformed(String why) {
        return new InvalidTokenException(Reason.MALFORMED, "The token is malformed: " + why + ".");
    }
}
