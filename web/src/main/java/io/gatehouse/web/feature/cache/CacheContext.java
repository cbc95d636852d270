package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import java.io.Closeable;
import java.io.IOException;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One CacheFilter's store and settings, as its requests need them. */
record CacheContext(
        ResponseCache cache,
        StoringRules rules,
        long maxEntrySize,
        List<String> suppressed,
        Registry registry,
        Clock clock) {
    /** A stored response, open for sending. */
    record Held(BodyStore.Item item, Content body) implements Closeable {
        Entry entry() {
            return item.entry();
        }

        @Override
        public void close() throws IOException {
            body.close();
        }
    }

    @Nullable
    Held hold(Optional<BodyStore.Item> found) {
        return found.flatMap(item -> cache.open(item).map(body -> new Held(item, body)))
                .orElse(null);
    }

    /** The conditions with which the back end can confirm a stored response. */
    Headers validatorsOf(Entry entry) {
        Headers conditions = new Headers();
        entry.headers().all("ETag").stream().limit(1).forEach(tag -> conditions.add("If-None-Match", tag));
        entry.headers().all("Last-Modified").stream()
                .limit(1)
                .forEach(date -> conditions.add("If-Modified-Since", date));
        suppressed.forEach(conditions::remove);
        return conditions;
    }

    /** Answers without the back end's word. */
    void answer(Exchange exchange, Lookup lookup, Held held, String status) throws IOException {
        Entry entry = held.entry();
        long now = clock.millis();
        Headers headers = entry.headers().copy();
        headers.add("Age", String.valueOf(entry.freshness().ageSeconds(now)));
        report(headers, status + "; ttl=" + Math.floorDiv(entry.freshness().freshUntil() - now, 1000));
        new StoredAnswer(entry.status(), headers, held.body).send(exchange, lookup.asked());
    }

    /** Adds to the Cache-Status header (RFC 9211). */
    static void report(Headers response, String parameters) {
        response.add("Cache-Status", "Gatehouse; " + parameters);
    }
}
