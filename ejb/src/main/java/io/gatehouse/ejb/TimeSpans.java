package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as settings give them: {@code 90d}, {@code 12h}, {@code 5m}, or seconds. */
public final class TimeSpans {
    private static final Pattern SPAN = Pattern.compile("(\\d{1,9}) *([smhd]?)");
    private static final Duration LONGEST = Duration.ofDays(36_500);

    private TimeSpans() {}

    public static ValueType<Duration> atLeast(Duration least) {
        return ValueType.of("length of time", text -> {
            Matcher parts = SPAN.matcher(text.toLowerCase(Locale.ROOT));
            if (!parts.matches()) {
                throw new InvalidValueException("'" + text + "' is not a length of time such as 90d, 12h, 5m or 30s");
            }
            Duration span = Duration.of(
                    Long.parseLong(parts.group(1)),
                    switch (parts.group(2)) {
                        case "d" -> ChronoUnit.DAYS;
                        case "h" -> ChronoUnit.HOURS;
                        case "m" -> ChronoUnit.MINUTES;
                        default -> ChronoUnit.SECONDS;
                    });
            if (span.compareTo(least) < 0 || span.compareTo(LONGEST) > 0) {
                throw new InvalidValueException(
                        "'" + text + "' is not between " + least.toSeconds() + "s and " + LONGEST.toDays() + "d");
            }
            return span;
        });
    }
}
