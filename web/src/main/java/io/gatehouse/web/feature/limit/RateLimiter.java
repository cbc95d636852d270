package io.gatehouse.web.feature.limit;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicReference;

/** A token bucket for each key, kept as the time at which it will be full again. */
final class RateLimiter {
    private static final int MAX_KEYS = 200_000;

    private final Cache<String, Instant> fullAt;
    private final Duration step;
    private final Duration capacity;

    RateLimiter(int requests, Duration interval, int burst) {
        step = interval.dividedBy(requests);
        capacity = step.multipliedBy(burst);
        fullAt = Caffeine.newBuilder()
                .executor(Runnable::run)
                .maximumSize(MAX_KEYS)
                .expireAfterWrite(capacity)
                .build();
    }

    /** Zero if the request may pass, else how long the client must wait. A refused request costs nothing. */
    Duration take(String key, Instant now) {
        AtomicReference<Duration> wait = new AtomicReference<>(Duration.ZERO);
        fullAt.asMap().compute(key, (same, full) -> {
            Instant later = (full == null || full.isBefore(now) ? now : full).plus(step);
            Duration excess = Duration.between(now, later).minus(capacity);
            if (excess.compareTo(Duration.ZERO) > 0) {
                wait.set(excess);
                return full;
            }
            return later;
        });
        return requireNonNull(wait.get());
    }
}
