package io.gatehouse.web.cache;

import io.gatehouse.web.http.Continuation;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Next;
import io.gatehouse.web.http.Refusal;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** One GET or HEAD at the cache. It is answered from the store, waits for another request's fetch, or makes its own. */
record Visit(Caching caching, Refresher refresher, Exchange exchange, Lookup lookup) {
    /** The first wait may only show by which headers the response varies. */
    private static final int MAX_WAITS = 2;

    void run(Next next) throws IOException, ServletException {
        Lookup.Finding found = lookup.in(caching.cache());
        if (answers(found, "hit")) {
            return;
        }
        if (lookup.wishes().has("only-if-cached")) {
            caching.cache().count(false);
            throw new Refusal(504, "The request allows only a stored response, and there is none.").quietly();
        }
        Flights flights = caching.cache().flights();
        String collapsed = "fwd=" + reason(found) + "; collapsed";
        Set<String> awaited = new HashSet<>();
        for (String key = found.key().get();
                mayShare(key) && awaited.size() < MAX_WAITS && awaited.add(key);
                key = found.key().get()) {
            Optional<Flights.Flight> own = bringsWholeResponse(found) ? flights.lead(key) : Optional.empty();
            if (own.isPresent()) {
                lead(own.get(), next);
                return;
            }
            flights.await(key);
            found = lookup.in(caching.cache());
            if (answers(found, collapsed)) {
                return;
            }
        }
        fetch(found, flights.alone(found.key().get()), next);
    }

    private boolean mayShare(String key) {
        return !lookup.wishes().hasAny("no-cache", "no-store")
                && caching.cache().flights().isWorthSharing(key);
    }

    private boolean bringsWholeResponse(Lookup.Finding found) {
        return found.item().filter(item -> item.entry().hasValidator()).isPresent()
                || (exchange.method().equals("GET") && !lookup.isConditional());
    }

    private void lead(Flights.Flight flight, Next next) throws IOException, ServletException {
        Lookup.Finding found;
        try (flight) {
            // Another fetch may have ended since the first look.
            found = lookup.in(caching.cache());
            if (use(found) != Entry.Use.ANSWER) {
                fetch(found, flight, next);
                return;
            }
        }
        if (!answers(found, "hit")) {
            fetch(found, flight, next);
        }
    }

    private Entry.Use use(Lookup.Finding found) {
        return found.item()
                .map(item ->
                        item.entry().useFor(lookup.wishes(), caching.clock().millis()))
                .orElse(Entry.Use.STALE);
    }

    private String reason(Lookup.Finding found) {
        return found.item().isEmpty() ? found.miss() : use(found) == Entry.Use.DECLINED ? "request" : "stale";
    }

    private boolean answers(Lookup.Finding found, String status) throws IOException {
        Entry.Use use = use(found);
        boolean refreshes = use == Entry.Use.ANSWER_AND_REFRESH
                && exchange.get(Continuation.Slot.class).isPresent();
        try (Caching.Held held = use == Entry.Use.ANSWER || refreshes ? caching.hold(found.item()) : null) {
            if (held == null) {
                return false;
            }
            caching.cache().count(true);
            if (refreshes) {
                refresher.refreshAfter(exchange, caching, lookup, found.key().get());
            }
            caching.answer(exchange, lookup, held, status);
            return true;
        }
    }

    private void fetch(Lookup.Finding found, Flights.Flight flight, Next next) throws IOException, ServletException {
        caching.cache().count(false);
        try (Caching.Held stale = caching.hold(found.item())) {
            new Fetch(caching, exchange, lookup, stale, flight).run(stale == null ? found.miss() : reason(found), next);
        }
    }
}
