package io.gatehouse.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.regex.Pattern;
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
            Pattern.compile("(?i)(?:/|%2f|%5c)(?:\\.|%2e|%u002e){1,2} *(?:$|/|;|%2f|%5c|%3b)");

    private static final Pattern FORBIDDEN = Pattern.compile("[\\x00-\\x1f\\x7f\\\\]");
    private static final Pattern OVERLONG =
            Pattern.compile("[\\xc0\\xc1][\\x80-\\xbf]|\\xe0[\\x80-\\x9f][\\x80-\\xbf]");

    /** Refuses every path that the gateway and a back end could take for different places. */
    public static RequestTarget parse(String requestUri, @Nullable String query) {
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
        if (!raw.contains("/.") && PLAIN.matcher(raw).matches()) {
            return new RequestTarget(raw, query, raw, null);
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
                raw,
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
            throw new Refusal(400, "The path has a backslash or a control character.");
        }
        if (DOT_SEGMENT.matcher(decoded).find()) {
            throw new Refusal(400, "The path has a '.' or '..' segment.");
        }
    }

    private static String decode(String raw) {
        return PercentCoding.text(PercentCoding.decode(raw, false));
    }

    /** The places that a back end may also take this path for: with %2F kept, or with %3B starting a parameter. */
    public List<String> otherReadings() {
        if (path.indexOf(';') < 0) {
            return encodedSlashPath == null ? List.of() : List.of(encodedSlashPath);
        }
        String cut = SLASHES.matcher(PARAMETERS.matcher(path).replaceAll("")).replaceAll("/");
        return encodedSlashPath == null ? List.of(cut) : List.of(encodedSlashPath, cut);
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
