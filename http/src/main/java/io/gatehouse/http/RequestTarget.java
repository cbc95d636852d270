package io.gatehouse.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The path and query of a request.
 *
 * @param rawPath what the back end gets
 * @param path what mappings see: decoded and without path parameters
 * @param encodedSlashPath the same with {@code %2F} left encoded, as a back end may also read it; null without any
 */
public record RequestTarget(
        String rawPath,
        @Nullable String query,
        String path,
        @Nullable String encodedSlashPath) {
    private static final Pattern SLASHES = Pattern.compile("//+");
    private static final Pattern ENCODED_SLASH = Pattern.compile("%2[fF]");
    private static final Pattern PARAMETERS = Pattern.compile(";[^/]*");
    private static final Pattern PLAIN = Pattern.compile("[\\w/.~@:,+=-]*");
    /** Also as a second decoding, or a server that trims names, would see them. */
    private static final Pattern DOT_SEGMENT =
            Pattern.compile("(?i)(?:/|\\\\|%2f|%5c)(?:\\.|%2e|%u002e){1,2} *(?:$|/|\\\\|;|%2f|%5c|%3b)");

    private static final Pattern FORBIDDEN = Pattern.compile("[\\x00-\\x1f\\x7f]");
    private static final Pattern OVERLONG =
            Pattern.compile("[\\xc0\\xc1][\\x80-\\xbf]|\\xe0[\\x80-\\x9f][\\x80-\\xbf]");

    /** Refuses every path that the gateway and a back end could take for different places. */
    public static RequestTarget parse(String requestUri, @Nullable String query) {
        RequestTarget target = asSent(requestUri, query);
        if (target.hasBackslash()) {
            throw backslash();
        }
        return target.withSlashesMerged();
    }

    /** Like {@link #parse}, but keeps what a connector may let through: doubled slashes after the first, and {@code %5C}. */
    public static RequestTarget asSent(String requestUri, @Nullable String query) {
        if (!requestUri.startsWith("/")) {
            throw new Refusal(400, "The request's path does not start with a slash.");
        }
        if (query != null
                && (HeaderText.hasControls(query)
                        || query.contains(" ")
                        || query.contains("\t")
                        || query.contains("#"))) {
            throw new Refusal(400, "The query has characters that must be percent-encoded.");
        }
        String raw = requestUri.contains("//") ? SLASHES.matcher(requestUri).replaceAll("/") : requestUri;
        // Two slashes at the start would name another host in a redirect.
        String sent = requestUri.startsWith("//") ? SLASHES.matcher(requestUri).replaceFirst("/") : requestUri;
        if (!raw.contains("/.") && PLAIN.matcher(raw).matches()) {
            return new RequestTarget(sent, query, raw, null);
        }
        if (raw.indexOf('\\') >= 0) {
            throw backslash();
        }
        checkEncoding(raw);
        checkSegments(decode(raw));
        String bare = PARAMETERS.matcher(raw).replaceAll("");
        if (bare.contains("//")
                || PARAMETERS
                        .matcher(raw)
                        .results()
                        .anyMatch(found -> ENCODED_SLASH.matcher(found.group()).find())) {
            throw new Refusal(
                    400, "The path has an empty segment with parameters, or a parameter with an encoded slash.");
        }
        String path = SLASHES.matcher(decode(bare)).replaceAll("/");
        checkSegments(path);
        boolean encodedSlash = ENCODED_SLASH.matcher(raw).find();
        return new RequestTarget(
                sent,
                query,
                path,
                encodedSlash ? decode(ENCODED_SLASH.matcher(bare).replaceAll("%252F")) : null);
    }

    private static void checkEncoding(String raw) {
        for (int i = 0; i < raw.length(); i++) {
            char c = raw.charAt(i);
            if (c <= ' ' || c > 0xff || c == '#' || c == '?' || (c == '%' && !PercentCoding.isEscape(raw, i))) {
                throw new Refusal(400, "The path is not correctly percent-encoded.");
            }
        }
        if (OVERLONG.matcher(new String(PercentCoding.decode(raw, false), ISO_8859_1))
                .find()) {
            throw new Refusal(400, "The path has an overlong UTF-8 sequence.");
        }
    }

    private static void checkSegments(String decoded) {
        if (FORBIDDEN.matcher(decoded).find()) {
            throw backslash();
        }
        if (DOT_SEGMENT.matcher(decoded).find()) {
            throw new Refusal(400, "The path has a '.' or '..' segment.");
        }
    }

    private static Refusal backslash() {
        return new Refusal(400, "The path has a backslash or a control character.");
    }

    private static String decode(String raw) {
        return PercentCoding.text(PercentCoding.decode(raw, false));
    }

    public boolean hasBackslash() {
        return path.indexOf('\\') >= 0;
    }

    public RequestTarget withSlashesMerged() {
        return rawPath.contains("//")
                ? new RequestTarget(SLASHES.matcher(rawPath).replaceAll("/"), query, path, encodedSlashPath)
                : this;
    }

    /** Where a back end that does not merge slashes takes it. */
    public String unmergedPath() {
        return decode(PARAMETERS.matcher(rawPath).replaceAll(""));
    }

    /** The places that a back end may also take this path for: with %2F kept, %3B starting a parameter, or %5C as a slash. */
    public List<String> otherReadings() {
        List<String> readings = encodedSlashPath == null ? List.of() : List.of(encodedSlashPath);
        if (path.indexOf(';') < 0 && !hasBackslash()) {
            return readings;
        }
        String slashed = path.replace('\\', '/');
        return Stream.concat(
                        readings.stream(),
                        Stream.of(
                                        slashed,
                                        PARAMETERS.matcher(path).replaceAll(""),
                                        PARAMETERS.matcher(slashed).replaceAll(""))
                                .map(reading -> SLASHES.matcher(reading).replaceAll("/")))
                .filter(reading -> !reading.equals(path))
                .distinct()
                .toList();
    }

    public RequestTarget withQuery(@Nullable String changed) {
        return new RequestTarget(rawPath, changed, path, encodedSlashPath);
    }

    /** The raw path after as many segments as the decoded {@code prefix} has; empty if nothing follows. */
    public String rawPathAfter(String prefix) {
        int at = 0;
        for (int i = prefix.indexOf('/'); i >= 0 && at >= 0; i = prefix.indexOf('/', i + 1)) {
            at = rawPath.indexOf('/', at + 1);
        }
        return at < 0 ? "" : rawPath.substring(at);
    }

    /** The path and query as they came. */
    public String raw() {
        return query == null ? rawPath : rawPath + "?" + query;
    }
}
