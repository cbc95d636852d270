package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;

/**
 * All of a stored response but its body. The headers are never changed.
 *
 * @param shareable whether it also answers people who are logged in
 * @param fetchedAt when its request left, in milliseconds since the epoch
 */
record Entry(
        String url,
        Variant variant,
        int status,
        Headers headers,
        Freshness freshness,
        boolean shareable,
        long fetchedAt) {

    /** What a stored response can do for a request. */
    enum Use {
        ANSWER,
        ANSWER_AND_REFRESH,
        /** Only once the back end has confirmed it. */
        STALE,
        /** It is fresh, but not enough for this client. */
        DECLINED
    }

    /** {@code wishes} are the request's directives. */
    Use useFor(CacheControl wishes, long now) {
        boolean fresh = now < freshness.freshUntil();
        if (!suits(wishes, now)) {
            return fresh ? Use.DECLINED : Use.STALE;
        }
        if (fresh || isToleratedStale(wishes, now)) {
            return Use.ANSWER;
        }
        return now < freshness.refreshUntil() && !wishes.has("max-age") ? Use.ANSWER_AND_REFRESH : Use.STALE;
    }

    private boolean suits(CacheControl wishes, long now) {
        return !wishes.has("no-cache")
                && wishes.millis("max-age")
                        .map(most -> now - freshness.born() < most)
                        .orElse(true)
                && wishes.millis("min-fresh")
                        .map(least -> now + least < freshness.freshUntil())
                        .orElse(true);
    }

    private boolean isToleratedStale(CacheControl wishes, long now) {
        return now < freshness.staleUntil()
                && ("".equals(wishes.directives().get("max-stale"))
                        || now
                                < freshness.freshUntil()
                                        + wishes.millis("max-stale").orElse(0L));
    }

    boolean mayReplaceFailure(CacheControl wishes, long now) {
        long wished = freshness.freshUntil() + wishes.millis("stale-if-error").orElse(0L);
        return now < Math.max(freshness.rescueUntil(), Math.min(wished, freshness.staleUntil()));
    }

    /** A cache that is cut off from its back end may answer, unless the response limits that (RFC 9111, section 4.2.4). */
    boolean mayAnswerWhileCutOff(CacheControl wishes, long now) {
        return now < freshness.staleUntil()
                && suits(wishes, now)
                && !CacheControl.ofResponse(headers).has("stale-if-error");
    }

    boolean hasValidator() {
        return headers.has("ETag") || headers.has("Last-Modified");
    }

    /** False if it can neither answer nor be confirmed any more. */
    boolean isOfUse(long now) {
        return hasValidator() || now < Math.max(freshness.refreshUntil(), freshness.rescueUntil());
    }
}
