package io.gatehouse.realm.provider;

import io.gatehouse.realm.users.SourceUnavailableException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** A document of a provider. One caller at a time fetches it, and the last good one stays while that fails. */
public final class Fetched<T> {
    private static final Logger LOG = Logger.getLogger(Fetched.class.getName());
    private static final Duration USUAL_AGE = Duration.ofMinutes(15);
    private static final Duration PAUSE = Duration.ofSeconds(30);
    private static final Duration PAUSE_WITHOUT_ANY = Duration.ofSeconds(2);

    private final Supplier<T> source;
    private final Clock clock;
    private final Lock fetching = new ReentrantLock();
    private volatile @Nullable T value;
    private volatile Instant due = Instant.MIN;
    private Instant nextOnDemand = Instant.MIN;
    private String fault = "";

    public Fetched(Supplier<T> source, Clock clock) {
        this.source = source;
        this.clock = clock;
    }

    public T get() {
        T known = value;
        if (known == null) {
            fetching.lock();
        } else if (clock.instant().isBefore(due) || !fetching.tryLock()) {
            return known;
        }
        try {
            return clock.instant().isBefore(due) ? current() : fetch();
        } finally {
            fetching.unlock();
        }
    }

    /** For a caller who has found it wanting. Strangers can cause that, so it is fetched at most every 30 seconds. */
    public T again() {
        fetching.lock();
        try {
            if (clock.instant().isBefore(nextOnDemand)) {
                return current();
            }
            nextOnDemand = clock.instant().plus(PAUSE);
            return fetch();
        } finally {
            fetching.unlock();
        }
    }

    private T fetch() {
        try {
            value = source.get();
            due = clock.instant().plus(USUAL_AGE);
        } catch (SourceUnavailableException e) {
            fault = String.valueOf(e.getMessage());
            due = clock.instant().plus(value == null ? PAUSE_WITHOUT_ANY : PAUSE);
            if (value != null) {
                LOG.warning(fault + " What was fetched before stays in use.");
            }
        }
        return current();
    }

    private T current() {
        return Optional.ofNullable(value).orElseThrow(() -> new SourceUnavailableException(fault));
    }
}
