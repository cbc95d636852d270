package io.gatehouse.web.feature.csrf;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import java.util.List;
import java.util.stream.IntStream;

/** Paths that a session must ask for in their order. The session counts those that it has passed. */
record Milestones(List<TextPattern> patterns, boolean revisit, String attribute) {
    boolean pass(Exchange exchange) {
        List<Integer> fitting = IntStream.range(0, patterns.size())
                .filter(index -> CsrfFilter.fitsAnyReading(patterns.get(index), exchange.target()))
                .boxed()
                .toList();
        if (fitting.isEmpty()) {
            return true;
        }
        Session session = Session.required(exchange);
        int passed = Integer.parseInt(requireNonNullElse(session.get(attribute), "0"));
        if (fitting.contains(passed)) {
            // Of parallel requests for a step that may be taken once, only one gets through.
            return session.replace(attribute, String.valueOf(passed + 1)) || (revisit && session.exists());
        }
        return revisit && fitting.get(0) < passed;
    }
}
