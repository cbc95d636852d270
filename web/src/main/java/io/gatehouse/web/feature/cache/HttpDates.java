package io.gatehouse.web.feature.cache;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Dates in headers, also in the two obsolete forms that a cache must still read. */
final class HttpDates {
    private static final List<DateTimeFormatter> OBSOLETE = List.of(
            new DateTimeFormatterBuilder()
                    .appendPattern("EEEE, dd-MMM-")
                    .appendValueReduced(ChronoField.YEAR, 2, 2, 1980)
                    .appendPattern(" HH:mm:ss 'GMT'")
                    .toFormatter(Locale.US)
                    .withZone(ZoneOffset.UTC),
            DateTimeFormatter.ofPattern("EEE MMM ppd HH:mm:ss uuuu", Locale.US).withZone(ZoneOffset.UTC));

    private HttpDates() {}

    /** In milliseconds; nothing if the header is missing, repeated or not a date. */
    static Optional<Long> of(Headers headers, String name) {
        String text = headers.joined(name);
        if (text == null) {
            return Optional.empty();
        }
        return HeaderText.parseDate(text)
                .or(() -> OBSOLETE.stream()
                        .flatMap(form -> parse(text, form).stream())
                        .findFirst())
                .map(Instant::toEpochMilli);
    }

    private static Optional<Instant> parse(String text, DateTimeFormatter form) {
        try {
            return Optional.of(Instant.from(form.parse(text)));
        } catch (DateTimeException e) {
            return Optional.empty();
        }
    }
}
