package io.gatehouse.web.entry.acme;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** When to order next. */
final class OrderTimes {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(10);
    private static final Duration LONGEST_PAUSE = Duration.ofHours(1);
    /** Authorities count by the week at most. A longer wait is taken for a mistake. */
    private static final Duration LONGEST_RETRY_AFTER = Duration.ofDays(8);

    private OrderTimes() {}

    /** After two thirds of its life. One that was dated far back still serves half of what is left. */
    static Instant renewal(Instant notBefore, Instant notAfter, Instant now) {
        return Collections.max(List.of(
                notAfter.minus(Duration.between(notBefore, notAfter).dividedBy(3)),
                now.plus(Duration.between(now, notAfter).dividedBy(2))));
    }

    /** After so many failures in a row. Each pause is three times the one before. */
    static Instant retry(int failures, Optional<Instant> retryAfter, Instant now) {
        Duration pause = Collections.min(List.of(
                FIRST_PAUSE.multipliedBy((long) Math.pow(3, Math.min(failures - 1, 10))), LONGEST_PAUSE));
        return Collections.max(List.of(
                now.plus(pause), Collections.min(List.of(retryAfter.orElse(now), now.plus(LONGEST_RETRY_AFTER)))));
    }

    /** The limit may be of one name only, so the others are not held back for days. */
    static Instant pauseOfOthers(Instant retryAfter, Instant now) {
        return Collections.min(List.of(retryAfter, now.plus(LONGEST_PAUSE)));
    }
}
