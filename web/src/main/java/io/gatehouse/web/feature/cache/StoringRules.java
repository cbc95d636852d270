package io.gatehouse.web.feature.cache;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Decides whether a response may be stored, and which of its headers (RFC 9111, section 3). */
record StoringRules(Lifetimes lifetimes, List<CookieRule> cookieRules) {
    /** Answers to what one request asked beside its URL. */
    private static final Set<Integer> NEVER = Set.of(206, 304, 401, 407, 412, 416, 417, 429, 431);

    private static final Set<Integer> UNDERSTOOD =
            Set.of(200, 203, 204, 300, 301, 302, 303, 307, 308, 400, 403, 404, 405, 410, 414, 500, 501, 502, 503, 504);

    private static final Pattern NOT_STORED =
            Pattern.compile("(?i)age|content-length|set-cookie2|(proxy-)?authentication-info");
    private static final Pattern RESTRICTION = Pattern.compile(
            "(?i)vary:|(pragma|(cache|cdn-cache|surrogate)-control):.*(private|no-store|no-cache|max-age=0)");

    /**
     * The request that a response answers.
     *
     * @param received its headers as they reached the cache
     * @param sent its headers as they reached the servlet
     */
    record Question(String url, Headers received, Headers sent, Audience audience, long askedAt) {
        Question from(Audience other) {
            return new Question(url, received, sent, other, askedAt);
        }
    }

    Optional<Entry> entryFor(Question question, int status, Headers response, long now) {
        CacheControl control = CacheControl.ofResponse(response);
        List<String> varying = Variant.namesOf(response);
        if (status < 200
                || NEVER.contains(status)
                || HeaderText.mediaType(response.first("Content-Type")).equals("text/event-stream")
                || !canTellApart(varying, question)) {
            return Optional.empty();
        }
        boolean forced = lifetimes.ignoresResponse() && (status == 200 || status == 203);
        Headers kept = toStore(response, question.audience, now);
        // The first page of an application's own session often holds its id, as in ";jsessionid=".
        Audience audience = kept.all(SetCookie.HEADER).equals(response.all(SetCookie.HEADER))
                ? question.audience
                : question.audience.orMore(Audience.WITH_COOKIES);
        if (!forced && !(isAllowed(status, control, response) && isForEveryone(audience, control, kept, now))) {
            return Optional.empty();
        }
        return lifetimes
                .of(status, response, question.askedAt, now)
                .map(freshness -> new Entry(
                        question.url,
                        Variant.of(varying, question.received),
                        status,
                        kept,
                        freshness,
                        forced || control.isShareable(),
                        question.askedAt))
                .filter(entry -> entry.isOfUse(now));
    }

    /** Not if the response depends on a header that is only added further in, such as a delegated role. */
    private static boolean canTellApart(List<String> varying, Question question) {
        return varying.stream()
                .allMatch(name -> name.equals("accept-encoding")
                        || (!name.equals("*")
                                && !name.equals("x-forwarded-for")
                                && question.received.all(name).equals(question.sent.all(name))));
    }

    private static boolean isAllowed(int status, CacheControl control, Headers response) {
        return !response.tokens("Surrogate-Control").contains("no-store")
                && !control.hasAny("private", "no-store")
                && (!control.has("must-understand") || UNDERSTOOD.contains(status));
    }

    private static boolean isForEveryone(Audience audience, CacheControl control, Headers response, long now) {
        return switch (audience) {
            case ANONYMOUS -> true;
            case WITH_COOKIES -> control.has("public") || isMeantToLast(control, response, now);
            case IDENTIFIED -> control.isShareable();
        };
    }

    /** Files have a Last-Modified. A page that says nothing, or is stale at once, may belong to the application's own login. */
    private static boolean isMeantToLast(CacheControl control, Headers response, long now) {
        return !control.has("no-cache")
                && Lifetimes.stated(
                                control,
                                response,
                                HttpDates.of(response, "Date").orElse(now))
                        .map(lifetime -> lifetime > 0)
                        .orElse(response.has("Last-Modified"));
    }

    private Headers toStore(Headers response, Audience audience, long now) {
        Headers stored = response.copy();
        stored.removeIf(line -> line.is(SetCookie.HEADER)
                ? audience == Audience.IDENTIFIED || !CookieRule.allowStoring(cookieRules, line.value())
                : HeaderText.isHopByHop(line.name())
                        || NOT_STORED.matcher(line.name()).matches());
        if (!stored.has("Date")) {
            stored.add("Date", HeaderText.date(Instant.ofEpochMilli(now)));
        }
        return stored;
    }

    /** The stored headers, brought up to date by those of a 304. What describes the stored bytes stays. */
    static Headers confirmed(Headers stored, Headers notModified) {
        Headers news = notModified.copy();
        news.removeIf(line -> Stream.of("Content-Length", "Content-Encoding", "Content-Range", "Content-MD5", "ETag")
                .anyMatch(line::is));
        Headers merged = stored.copy();
        merged.removeIf(line -> line.is("Date") || news.has(line.name()));
        news.forEach(line -> merged.add(line.name(), line.value()));
        return merged;
    }

    /**
     * What a filter further out has set {@code beforehand} belongs to this request alone. A restriction stays, because
     * the back end may have sent the same line.
     */
    static Headers without(Headers beforehand, Headers response) {
        Headers inner = response.copy();
        for (Headers.Line line : beforehand) {
            if (!RESTRICTION.matcher(line.name() + ":" + line.value()).lookingAt()) {
                inner.removeIf(line::equals);
            }
        }
        return inner;
    }
}
