package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The directives of a Cache-Control header. Of a repeated one, the first counts.
 *
 * @param targeted whether they are from CDN-Cache-Control, beside which Expires does not count either
 */
record CacheControl(Map<String, String> directives, boolean targeted) {
    static final String HEADER = "Cache-Control";
    static final CacheControl NONE = new CacheControl(Map.of(), false);

    /** What RFC 9111 takes for any larger number of seconds. */
    private static final long MOST_SECONDS = 1L << 31;

    /** Some applications separate directives with semicolons, and "private;" must not be missed. */
    private static final Pattern DIRECTIVE =
            Pattern.compile("([^\\s,;=\"]++)(?:\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"?|([^\\s,;]*+)))?");

    /** One member of a structured dictionary (RFC 9651), in which these directives take a number. */
    private static final Pattern MEMBER = Pattern.compile(
            "(?!(max-age|s-maxage|stale-while-revalidate|stale-if-error)(?!=\\d{1,15}(;|$)|[\\w.*-]))[a-z*][a-z0-9_.*-]*+(=(\"\"|[^\\s;\"()]++|\\([^)]*+\\)))?(;.*)?");

    /** By RFC 9213. A malformed CDN-Cache-Control is ignored, unless it seems to forbid storing. */
    static CacheControl ofResponse(Headers headers) {
        String text = requireNonNullElse(headers.joined("CDN-Cache-Control"), "");
        if (text.isBlank()) {
            return of(headers);
        }
        CacheControl own = new CacheControl(parse(text), true);
        boolean valid = Stream.of(
                        text.replaceAll("\"(?:[^\"\\\\]++|\\\\.)*+\"", "\"\"").split(",", -1))
                .allMatch(member -> MEMBER.matcher(member.strip()).matches());
        return valid || own.hasAny("private", "no-store") ? own : of(headers);
    }

    static CacheControl of(Headers headers) {
        String text = headers.joined(HEADER);
        if (text == null) {
            return headers.tokens("Pragma").contains("no-cache")
                    ? new CacheControl(Map.of("no-cache", ""), false)
                    : NONE;
        }
        return new CacheControl(parse(text), false);
    }

    private static Map<String, String> parse(String text) {
        Map<String, String> directives = new HashMap<>();
        Matcher found = DIRECTIVE.matcher(text);
        while (found.find()) {

            directives.putIfAbsent(
                    found.group(1).toLowerCase(Locale.ROOT),
                    requireNonNullElse(found.group(2), requireNonNullElse(found.group(3), "")));
        }
        return directives;
    }

    boolean has(String name) {
        return directives.containsKey(name);
    }

    boolean hasAny(String... names) {
        return Stream.of(names).anyMatch(this::has);
    }

    /** A directive's seconds, in milliseconds. Whatever is not a number counts as 0. */
    Optional<Long> millis(String name) {
        return Optional.ofNullable(directives.get(name))
                .map(text -> parseMillis(text).orElse(0L));
    }

    static Optional<Long> parseMillis(String seconds) {
        if (seconds.isEmpty() || !seconds.chars().allMatch(c -> c >= '0' && c <= '9')) {
            return Optional.empty();
        }
        long value = 0;
        for (int i = 0; i < seconds.length(); i++) {
            value = Math.min(MOST_SECONDS, value * 10 + seconds.charAt(i) - '0');
        }
        return Optional.of(value * 1000);
    }

    /** Whether the back end says in so many words that everyone may get this response. */
    boolean isShareable() {
        return has("public") || millis("s-maxage").orElse(0L) > 0;
    }
}
