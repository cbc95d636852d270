package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * A request as the cache sees it.
 *
 * @param asked the headers that the client sent, whose conditions the cache answers
 * @param forwarded the same without the suppressed ones
 * @param wishes the request's directives, unless they are ignored
 */
record Lookup(String url, Headers asked, Headers forwarded, CacheControl wishes, Audience audience) {
    static final List<String> CONDITIONS = List.of("If-None-Match", "If-Modified-Since", "Range", "If-Range");

    /** What is stored for a request. {@code key} is the same for requests that one response can answer. */
    record Finding(Optional<BodyStore.Item> item, String miss, Supplier<String> key) {}

    Finding in(ResponseCache cache) {
        List<BodyStore.Item> variants = cache.variants(url);
        Variant wanted = Variant.of(
                variants.isEmpty()
                        ? List.of()
                        : variants.get(0).entry().variant().names(),
                forwarded);
        Supplier<String> key = () -> (audience == Audience.IDENTIFIED) + " " + wanted.digest() + " " + url;
        for (BodyStore.Item item : variants) {
            if (item.entry().variant().equals(wanted)) {
                // What anonymous visitors get is often not what somebody who is logged in should see.
                boolean usable = audience != Audience.IDENTIFIED || item.entry().shareable();
                return new Finding(Optional.of(item).filter(any -> usable), "miss", key);
            }
        }
        return new Finding(Optional.empty(), variants.isEmpty() ? "uri-miss" : "vary-miss", key);
    }

    /** Whether the back end may answer with less than the whole response. */
    boolean isConditional() {
        return CONDITIONS.stream().anyMatch(forwarded::has);
    }
}
