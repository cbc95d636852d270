package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Continuation;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/** One GET or HEAD at the cache. It is answered from the store, waits for another request's fetch, or makes its own. */
record CacheRequest(CacheContext context, Refresher refresher, Exchange exchange, Lookup lookup) {
    /** The first wait may only show by which headers the response varies. */
    private static final int MAX_WAITS = 2;

    void run(Next next) throws IOException, ServletException {
        Lookup.Finding found = lookup.in(context.cache());
        if (answers(found, "hit")) {
            return;
        }
        if (lookup.wishes().has("only-if-cached")) {
            context.cache().count(false);
            throw new Refusal(504, "The request allows only a stored response, and there is none.").quietly();
        }
        PendingFetches pendingFetches = context.cache().pendingFetches();
        String collapsed = "fwd=" + reason(found) + "; collapsed";
        Set<String> awaited = new HashSet<>();
        for (String key = found.key().get();
                mayShare(key) && awaited.size() < MAX_WAITS && awaited.add(key);
                key = found.key().get()) {
            Optional<PendingFetches.Pending> own =
                    bringsWholeResponse(found) ? pendingFetches.lead(key) : Optional.empty();
            if (own.isPresent()) {
                lead(own.get(), next);
                return;
            }
            pendingFetches.await(key);
            found = lookup.in(context.cache());
            if (answers(found, collapsed)) {
                return;
            }
        }
        fetch(found, pendingFetches.alone(found.key().get()), next);
    }

    private boolean mayShare(String key) {
        return !lookup.wishes().hasAny("no-cache", "no-store")
                && context.cache().pendingFetches().isWorthSharing(key);
    }

    private boolean bringsWholeResponse(Lookup.Finding found) {
        return found.item().filter(item -> item.entry().hasValidator()).isPresent()
                || (exchange.method().equals("GET") && !lookup.isConditional());
    }

    private void lead(PendingFetches.Pending pending, Next next) throws IOException, ServletException {
        Lookup.Finding found;
        try (pending) {
            // Another fetch may have ended since the first look.
            found = lookup.in(context.cache());
            if (use(found) != Entry.Use.ANSWER) {
                fetch(found, pending, next);
                return;
            }
        }
        if (!answers(found, "hit")) {
            fetch(found, pending, next);
        }
    }

    private Entry.Use use(Lookup.Finding found) {
        return found.item()
                .map(item ->
                        item.entry().useFor(lookup.wishes(), context.clock().millis()))
                .orElse(Entry.Use.STALE);
    }

    private String reason(Lookup.Finding found) {
        return found.item().isEmpty() ? found.miss() : use(found) == Entry.Use.DECLINED ? "request" : "stale";
    }

    private boolean answers(Lookup.Finding found, String status) throws IOException {
        Entry.Use use = use(found);
        boolean refreshes = use == Entry.Use.ANSWER_AND_REFRESH
                && exchange.get(Continuation.Slot.class).isPresent();
        try (CacheContext.Held held = use == Entry.Use.ANSWER || refreshes ? context.hold(found.item()) : null) {
            if (held == null) {
                return false;
            }
            context.cache().count(true);
            if (refreshes) {
                refresher.refreshAfter(exchange, context, lookup, found.key().get());
            }
            context.answer(exchange, lookup, held, status);
            return true;
        }
    }

    private void fetch(Lookup.Finding found, PendingFetches.Pending pending, Next next)
            throws IOException, ServletException {
        context.cache().count(false);
        try (CacheContext.Held stale = context.hold(found.item())) {
            new Fetch(context, exchange, lookup, stale, pending)
                    .run(stale == null ? found.miss() : reason(found), next);
        }
    }
}
