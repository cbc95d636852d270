package io.gatehouse.web.core.cookie;

import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.session.AttributeMap;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A back end's cookie in the session. {@code expires} is missing for one that lasts as long as the session. */
record StoredCookie(String name, String value, String path, Optional<Instant> expires) {
    private static final Pattern TIME = Pattern.compile("(\\d{1,2}):(\\d{1,2}):(\\d{1,2})");
    private static final Pattern MONTH = Pattern.compile("(?i)jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec");
    private static final Pattern DAY_AND_YEAR = Pattern.compile("\\D*(\\d{1,2})\\D+(\\d{2,4})(?:\\D.*)?");

    /** Reads path and expiry as a browser would (RFC 6265). */
    static StoredCookie of(SetCookie cookie, String requestPath, Instant now) {
        String folder = requestPath.substring(0, Math.max(1, requestPath.lastIndexOf('/')));
        Optional<Instant> expires = cookie.attribute("Max-Age")
                .filter(age -> age.matches("-?\\d{1,12}"))
                .map(age -> now.plusSeconds(Long.parseLong(age)))
                .or(() -> cookie.attribute("Expires").flatMap(StoredCookie::date));
        return new StoredCookie(
                cookie.name(),
                cookie.pair().value(),
                cookie.attribute("Path").filter(path -> path.startsWith("/")).orElse(folder),
                expires);
    }

    /** Servers spell the date in many ways; all have a time, a month's name, and the day before the year. */
    private static Optional<Instant> date(String text) {
        Matcher time = TIME.matcher(text);
        Matcher month = MONTH.matcher(text);
        Matcher numbers = DAY_AND_YEAR.matcher(TIME.matcher(text).replaceFirst(" "));
        if (!time.find() || !month.find() || !numbers.matches()) {
            return Optional.empty();
        }
        int year = Integer.parseInt(numbers.group(2));
        try {
            return Optional.of(LocalDateTime.of(
                            year + (year < 70 ? 2000 : year < 100 ? 1900 : 0),
                            (MONTH.pattern().indexOf(month.group().toLowerCase(Locale.ROOT)) - "(?i)".length()) / 4 + 1,
                            Integer.parseInt(numbers.group(1)),
                            Integer.parseInt(time.group(1)),
                            Integer.parseInt(time.group(2)),
                            Integer.parseInt(time.group(3)))
                    .toInstant(ZoneOffset.UTC));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }

    static StoredCookie decode(String attribute) {
        Map<String, String> values = AttributeMap.decode(attribute);
        return new StoredCookie(
                values.getOrDefault("n", ""),
                values.getOrDefault("v", ""),
                values.getOrDefault("p", "/"),
                Optional.ofNullable(values.get("e")).map(seconds -> Instant.ofEpochSecond(Long.parseLong(seconds))));
    }

    String encode() {
        Map<String, String> values = new TreeMap<>(Map.of("n", name, "v", value, "p", path));
        expires.ifPresent(end -> values.put("e", String.valueOf(end.getEpochSecond())));
        return AttributeMap.encode(values);
    }

    boolean isExpired(Instant now) {
        return expires.filter(end -> !now.isBefore(end)).isPresent();
    }

    boolean isFor(String requestPath) {
        return requestPath.startsWith(path)
                && (requestPath.length() == path.length()
                        || path.endsWith("/")
                        || "/;".indexOf(requestPath.charAt(path.length())) >= 0);
    }
}
