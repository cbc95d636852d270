package io.gatehouse.web.feature.csrf;

import static io.gatehouse.web.feature.csrf.CsrfParameters.CHECK_ID;
import static io.gatehouse.web.feature.csrf.CsrfParameters.LIFETIME;
import static io.gatehouse.web.feature.csrf.CsrfParameters.NAME;
import static io.gatehouse.web.feature.csrf.CsrfParameters.PAYLOAD_ONLY;
import static io.gatehouse.web.feature.csrf.CsrfParameters.PROTECTED;
import static io.gatehouse.web.feature.csrf.CsrfParameters.REGENERATE;
import static io.gatehouse.web.feature.csrf.CsrfParameters.SCRIPT;
import static io.gatehouse.web.feature.csrf.CsrfParameters.WHITE_LIST;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.web.core.body.PageScript;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.SessionMark;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Decides which requests need the id, and takes it out of all. */
record IdCheck(Settings settings, CsrfIds ids, PageScript script) {
    static final String HEADER = "X-Gatehouse-Csrf";

    private static final int MAX_IDS = 8;

    /** The ids that a request came with. Kept for the next CSRFFilter of the chain. */
    record Sent(List<String> ids, boolean inAddress) {}

    static IdCheck of(Setup setup) {

        return new IdCheck(
                setup.settings(),
                new CsrfIds(
                        setup.services().keys().sessionKey(),
                        Optional.of(setup.get(LIFETIME)).filter(any -> setup.get(REGENERATE)),
                        setup.services().clock()),
                setup.find(SCRIPT)
                        .map(own -> PageScript.of(setup.registry(), "csrf", own.content()))
                        .orElseGet(() -> PageScript.builtIn(setup.registry())));
    }

    Sent take(Exchange exchange) {
        String name = settings.get(NAME);
        Sent earlier = exchange.get(Sent.class).orElse(new Sent(List.of(), false));
        List<String> inQuery = exchange.parameters().inQuery().stream()
                .filter(field -> field.name().equals(name))
                .map(Field::value)
                .toList();
        List<String> found = new ArrayList<>(earlier.ids);
        found.addAll(inQuery);
        found.addAll(exchange.headers().all(HEADER));
        exchange.headers().remove(HEADER);
        exchange.setTarget(
                exchange.target().withQuery(UrlEncoded.without(exchange.target().query(), name::equals)));
        exchange.headers().rewrite("Referer", referer -> Optional.of(withoutId(referer, name)));
        found.addAll(exchange.takeField(
                name, found.isEmpty() && SessionMark.of(exchange, false).isPresent() && isNeeded(exchange)));
        Sent sent = new Sent(found.stream().limit(MAX_IDS).toList(), earlier.inAddress || !inQuery.isEmpty());
        exchange.put(Sent.class, sent);
        return sent;
    }

    private static String withoutId(String url, String name) {
        String[] parts = url.split("\\?", 2);
        String query = parts.length == 2 ? UrlEncoded.without(parts[1], name::equals) : null;
        return query == null ? parts[0] : parts[0] + "?" + query;
    }

    boolean holdsValid(Sent sent, Exchange exchange) {
        return sent.ids.stream().anyMatch(id -> ids.isValid(id, exchange));
    }

    boolean isNeeded(Exchange exchange) {
        return (hasPayload(exchange) || !settings.get(PAYLOAD_ONLY))
                && isProtected(exchange.target(), exchange.method())
                && settings.get(CHECK_ID).value(exchange);
    }

    static boolean hasPayload(Exchange exchange) {
        return !requireNonNullElse(exchange.target().query(), "").isEmpty()
                || !exchange.body().isEmpty();
    }

    boolean isProtected(WebUrl redirect) {
        try {
            return isProtected(RequestTarget.parse(redirect.path(), null), "GET");
        } catch (Refusal neverServed) {
            return false;
        }
    }

    private boolean isProtected(RequestTarget target, String method) {
        boolean listed = settings.find(PROTECTED)
                .map(patterns -> patterns.stream().anyMatch(pattern -> CsrfFilter.fitsAnyReading(pattern, target)))
                .orElse(!RequestSource.isSafe(method));
        return listed
                && settings.get(WHITE_LIST).stream()
                        .noneMatch(pattern -> pattern.test(target.path())
                                && target.otherReadings().stream().allMatch(pattern::test));
    }
}
