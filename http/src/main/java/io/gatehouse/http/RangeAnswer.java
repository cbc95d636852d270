package io.gatehouse.http;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a conditional or range request for a file gets. The range is {@code length} bytes from {@code start}. */
public record RangeAnswer(int status, long start, long length) {
    private static final Pattern ONE_RANGE = Pattern.compile("(?i)bytes=(?:(\\d{1,18})-(\\d{0,18})|-(\\d{1,18}))");

    /** {@code modified} is in whole seconds, as HTTP dates are. */
    public static RangeAnswer decide(Headers request, long size, String etag, Instant modified) {
        boolean failed = request.has("If-Match")
                ? !lists(request, "If-Match", etag)
                : HeaderText.parseDate(request.first("If-Unmodified-Since"))
                        .filter(modified::isAfter)
                        .isPresent();
        if (failed) {
            return new RangeAnswer(412, 0, 0);
        }
        boolean unchanged = request.has("If-None-Match")
                ? lists(request, "If-None-Match", etag) || lists(request, "If-None-Match", "w/" + etag)
                : HeaderText.parseDate(request.first("If-Modified-Since"))
                        .filter(date -> !modified.isAfter(date))
                        .isPresent();
        if (unchanged) {
            return new RangeAnswer(304, 0, 0);
        }
        return ranged(request, size, Optional.of(etag), Optional.of(modified));
    }

    /** Looks only at Range and If-Range. */
    public static RangeAnswer ranged(
            Headers request, long size, Optional<String> strongTag, Optional<Instant> modified) {
        String ifRange = request.first("If-Range");
        Matcher range = ONE_RANGE.matcher(requireNonNullElse(request.first("Range"), ""));
        boolean sameFile = ifRange == null
                || strongTag.equals(Optional.of(ifRange))
                || (modified.isPresent() && HeaderText.parseDate(ifRange).equals(modified));
        // Several ranges get the whole file, which HTTP allows.
        return sameFile && range.matches() ? part(range, size) : new RangeAnswer(200, 0, size);
    }

    /** For a 206 or 416. */
    public String contentRange(long size) {
        return "bytes " + (length == 0 ? "*" : start + "-" + (start + length - 1)) + "/" + size;
    }

    private static RangeAnswer part(Matcher range, long size) {
        boolean suffix = range.group(3) != null;
        long start = suffix ? Math.max(0, size - Long.parseLong(range.group(3))) : Long.parseLong(range.group(1));
        long last = suffix || range.group(2).isEmpty() ? Long.MAX_VALUE : Long.parseLong(range.group(2));
        if (last < start) {
            return new RangeAnswer(200, 0, size);
        }
        return start >= size
                ? new RangeAnswer(416, 0, 0)
                : new RangeAnswer(206, start, Math.min(last, size - 1) - start + 1);
    }

    private static boolean lists(Headers request, String header, String etag) {
        return request.tokens(header).contains(etag) || request.tokens(header).contains("*");
    }
}
