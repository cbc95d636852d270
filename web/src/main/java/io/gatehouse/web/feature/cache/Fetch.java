package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.RemainingChain;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.exchange.Unwinding;
import io.gatehouse.web.core.page.ErrorPages;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One request's way to the back end: it has a stale response confirmed, or stores the new one. */
final class Fetch {
    private static final Set<Integer> FAILURES = Set.of(500, 502, 503, 504);

    private final CacheContext context;
    private final Exchange exchange;
    private final Lookup lookup;
    private final CacheContext.@Nullable Held stale;
    private final PendingFetches.Pending pending;
    private final Headers validators;
    private final Headers outerHeaders;
    private final long askedAt;
    private final Unwinding useStored = new Unwinding();
    private StoringRules.@Nullable Question question;
    private @Nullable Capture capture;

    Fetch(
            CacheContext context,
            Exchange exchange,
            Lookup lookup,
            CacheContext.@Nullable Held stale,
            PendingFetches.Pending pending) {
        this.context = context;
        this.exchange = exchange;
        this.lookup = lookup;
        this.stale = stale;
        this.pending = pending;
        this.validators = stale == null ? new Headers() : context.validatorsOf(stale.entry());
        this.outerHeaders = exchange.reply().headers().copy();
        this.askedAt = context.clock().millis();
    }

    /** {@code why} is the reason that Cache-Status gives. */
    void run(String why, Next next) throws IOException, ServletException {
        String status = "fwd=" + why;
        Reply reply = exchange.reply();
        prepareRequest();
        try (ResponseCache.Claim claim = context.cache().claim(lookup.url())) {
            try {
                reply.around(answer -> decide(answer, claim, status), next);
            } catch (Unwinding e) {
                if (!e.equals(useStored)) {
                    throw e;
                }
                answerFromStore(reply.status(), claim, status);
            } catch (Refusal refusal) {
                if (!(replacesFailure(refusal.status()) || bridgesOutage(refusal)) || !reply.reset()) {
                    throw refusal;
                }
                ErrorPages.log(exchange.id(), exchange.target().path(), refusal);
                answerFromStore(refusal.status(), claim, status);
            }
        } finally {
            if (capture != null) {
                capture.release();
            }
        }
    }

    private boolean asksForConfirmation() {
        return validators.iterator().hasNext();
    }

    private void prepareRequest() {
        Headers request = exchange.headers();

        if (asksForConfirmation()) {
            Lookup.CONDITIONS.forEach(request::remove);
            validators.forEach(line -> request.add(line.name(), line.value()));
        }
        // A filter further in may still log somebody in, or add what the response then depends on.
        exchange.beforeServlet(() -> {
            if (!hasMoved()) {
                question = new StoringRules.Question(
                        lookup.url(), lookup.forwarded(), request.copy(), audienceBy(lookup.audience()), askedAt);
            }
            return true;
        });
    }

    /** Where a filter further in sends a request may depend on who asks, and other filters may guard that place. */
    private boolean hasMoved() {
        return !CacheKeys.of(exchange).equals(lookup.url())
                || RemainingChain.of(exchange).isDiverted();
    }

    private Audience audienceBy(Audience earlier) {
        return earlier.orMore(Audience.of(exchange, context.registry()));
    }

    private boolean replacesFailure(int status) {
        return stale != null
                && question != null
                && FAILURES.contains(status)
                && stale.entry()
                        .mayReplaceFailure(lookup.wishes(), context.clock().millis());
    }

    /** These two are the connector's own words for a back end that has given no answer. */
    private boolean bridgesOutage(Refusal refusal) {
        return stale != null
                && question != null
                && (refusal.status() == 502 || refusal.status() == 504)
                && stale.entry()
                        .mayAnswerWhileCutOff(lookup.wishes(), context.clock().millis());
    }

    private void decide(Reply reply, ResponseCache.Claim claim, String status) {
        restoreConditions();
        if ((reply.status() == 304 && asksForConfirmation()) || replacesFailure(reply.status())) {
            throw useStored;
        }
        boolean partial = reply.status() == 304
                || reply.status() == 206
                || exchange.method().equals("HEAD");
        boolean failed = FAILURES.contains(reply.status());
        long length = statedLength(reply.headers());
        Optional<Entry> entry = partial || length > context.maxEntrySize()
                ? Optional.empty()
                : entryFor(reply.status(), innerHeaders());
        if (stale != null && !failed && entry.isEmpty()) {
            context.cache().remove(stale.item());
        }
        CacheContext.report(
                reply.headers(), status + "; fwd-status=" + reply.status() + (entry.isPresent() ? "; stored" : ""));
        if (entry.isPresent()) {
            reply.pipe(out -> collect(entry.get(), length, claim, out));
        } else if (partial || failed) {
            pending.close();
        } else {
            pending.end(false);
        }
    }

    /** Filters further out judge a 304 by what the client asked. */
    private void restoreConditions() {
        for (String name : Lookup.CONDITIONS) {
            exchange.headers().remove(name);
            lookup.asked().all(name).forEach(value -> exchange.headers().add(name, value));
        }
    }

    private static long statedLength(Headers response) {
        String text = requireNonNullElse(response.first("Content-Length"), "");
        return text.matches("\\d{1,18}") ? Long.parseLong(text) : -1;
    }

    private Headers innerHeaders() {
        return StoringRules.without(outerHeaders, exchange.reply().headers());
    }

    /** What a filter has answered in place of the servlet, such as a login page, is never stored. */
    private Optional<Entry> entryFor(int status, Headers response) {
        if (question == null || lookup.wishes().has("no-store")) {
            return Optional.empty();
        }
        // This very response may have put a cookie into the session's jar.
        return context.rules()
                .entryFor(
                        question.from(audienceBy(question.audience())),
                        status,
                        response,
                        context.clock().millis());
    }

    private OutputStream collect(Entry entry, long length, ResponseCache.Claim claim, OutputStream out) {
        capture = new Capture(length, context.maxEntrySize(), body -> finish(Optional.of(entry), body, claim), out);
        return capture;
    }

    private void finish(Optional<Entry> entry, Optional<Content> body, ResponseCache.Claim claim) {
        if (entry.isPresent() && body.isPresent()) {
            claim.store(entry.get(), body.get());
            pending.end(context.clock().millis() < entry.get().freshness().freshUntil());
            return;
        }
        if (stale != null) {
            context.cache().remove(stale.item());
        }
        pending.end(false);
    }

    private void answerFromStore(int answered, ResponseCache.Claim claim, String status) throws IOException {
        CacheContext.Held held = requireNonNull(stale);
        Headers news = innerHeaders();
        exchange.response().reset();
        outerHeaders.forEach(line -> exchange.reply().headers().add(line.name(), line.value()));
        restoreConditions();
        if (answered != 304) {
            pending.close();
            context.answer(exchange, lookup, held, status + "; fwd-status=" + answered + "; detail=stale-if-error");
            return;
        }
        Headers confirmed = StoringRules.confirmed(held.entry().headers(), news);
        finish(entryFor(held.entry().status(), confirmed), Optional.of(held.body()), claim);
        CacheContext.report(confirmed, status + "; fwd-status=304");
        new StoredAnswer(held.entry().status(), confirmed, held.body()).send(exchange, lookup.asked());
    }
}
