package io.gatehouse.web.feature.cache;

/**
 * The moments in a stored response's life, in milliseconds since the epoch.
 *
 * @param born when its age was 0
 * @param freshUntil until when it answers without the back end
 * @param refreshUntil until when it answers while it is fetched anew (stale-while-revalidate)
 * @param rescueUntil until when it answers in place of a failure (stale-if-error)
 * @param staleUntil until when it answers a client that asks for stale content (max-stale)
 */
record Freshness(long born, long freshUntil, long refreshUntil, long rescueUntil, long staleUntil) {
    long ageSeconds(long now) {
        return Math.min(Integer.MAX_VALUE, Math.max(0, now - born) / 1000);
    }
}
