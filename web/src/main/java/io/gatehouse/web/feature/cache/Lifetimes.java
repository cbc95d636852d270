package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/** Decides for how long a response is good: by RFC 9111, section 4.2, within the operator's settings. */
record Lifetimes(Mode mode, Duration longest, boolean ignoresResponse) {
    enum Mode {
        /** MaxLifeTime, whatever max-age says. */
        FIXED,
        /** The back end's lifetime up to MaxLifeTime, and MaxLifeTime where it states none. */
        INHERITED,
        BACK_END_ALONE
    }

    private static final long LONGEST_GUESS = Duration.ofDays(1).toMillis();
    private static final Set<Integer> DOCUMENTS = Set.of(200, 203);
    private static final Set<Integer> OPEN_TO_GUESSES = Set.of(200, 203, 204, 300, 301, 308, 404, 405, 410, 414, 501);

    /** {@code asked} and {@code answered} are when the request left and the response came. Nothing if it has no lifetime. */
    Optional<Freshness> of(int status, Headers headers, long asked, long answered) {
        CacheControl control = CacheControl.ofResponse(headers);
        long date = HttpDates.of(headers, "Date").orElse(answered);
        Optional<Long> age = CacheControl.parseMillis(
                requireNonNullElse(headers.first("Age"), "").split(",", -1)[0].strip());
        // Date has whole seconds, so the fraction of the present one is not age.
        long born = answered - Math.max(answered / 1000 * 1000 - date, age.orElse(0L) + answered - asked);
        long limit = mode == Mode.BACK_END_ALONE ? Long.MAX_VALUE : answered + longest.toMillis();
        Optional<Long> stated = stated(control, headers, date).map(lifetime -> born + lifetime);
        if (ignoresResponse && DOCUMENTS.contains(status)) {
            long end = stated.filter(until -> mode == Mode.INHERITED && until > answered)
                    .map(until -> Math.min(until, limit))
                    .orElse(limit);
            return Optional.of(new Freshness(born, end, end, end, limit));
        }
        return stated.map(until -> until > answered && stretches(status, control) ? limit : until)
                .or(() -> assumed(status, control, headers, date, born, limit))
                .map(until -> control.has("no-cache") ? born : until)
                .map(until -> withStaleTimes(control, born, until, limit));
    }

    /** Whether an entry is to be deleted: it is older than MaxLifeTime, or can never answer again. */
    boolean isOver(Entry entry, long now) {
        return now >= entry.freshness().freshUntil()
                && ((mode != Mode.BACK_END_ALONE && now >= entry.fetchedAt() + longest.toMillis())
                        || !(entry.isOfUse(now) || now < entry.freshness().staleUntil()));
    }

    /** The lifetime that the back end gives, if it gives one. */
    static Optional<Long> stated(CacheControl control, Headers headers, long date) {
        return control.millis("s-maxage")
                .or(() -> control.millis("max-age"))
                .or(() -> headers.has("Expires") && !control.targeted()
                        ? Optional.of(HttpDates.of(headers, "Expires").orElse(date) - date)
                        : Optional.empty());
    }

    /** A back end that also says what is to happen after max-age means it exactly. */
    private boolean stretches(int status, CacheControl control) {
        return mode == Mode.FIXED
                && DOCUMENTS.contains(status)
                && !forbidsStale(control)
                && !control.hasAny("stale-while-revalidate", "stale-if-error");
    }

    private Optional<Long> assumed(
            int status, CacheControl control, Headers headers, long date, long born, long limit) {
        if (mode != Mode.BACK_END_ALONE) {
            return Optional.of(limit).filter(any -> DOCUMENTS.contains(status));
        }
        if (!OPEN_TO_GUESSES.contains(status) && !control.has("public")) {
            return Optional.empty();
        }
        long unchanged = date - HttpDates.of(headers, "Last-Modified").orElse(date);
        return Optional.of(born + Math.min(LONGEST_GUESS, unchanged / 10));
    }

    private static Freshness withStaleTimes(CacheControl control, long born, long until, long limit) {
        long end = Math.min(until, limit);
        // s-maxage forbids only the staleness that the back end has not allowed by name.
        long allowed = control.hasAny("no-cache", "must-revalidate", "proxy-revalidate") ? end : limit;
        return new Freshness(
                born,
                end,
                Math.min(allowed, end + control.millis("stale-while-revalidate").orElse(0L)),
                Math.min(allowed, end + control.millis("stale-if-error").orElse(0L)),
                forbidsStale(control) ? end : limit);
    }

    private static boolean forbidsStale(CacheControl control) {
        return control.hasAny("no-cache", "must-revalidate", "proxy-revalidate", "s-maxage");
    }
}
