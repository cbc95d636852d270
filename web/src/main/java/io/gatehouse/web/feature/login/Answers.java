package io.gatehouse.web.feature.login;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.web.core.exchange.Exchange;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** Brings what a provider or the login host has said back to the dialogue that asked, where its session is at hand. */
record Answers(Envelopes envelopes) {
    private static final int LONGEST_URL = 1000;
    private static final int LONGEST_FRAGMENT = 500;
    private static final Duration LIFE = Duration.ofMinutes(2);

    /** What must come back with the answer. It grants nothing by itself. */
    record State(String attempt, String url, String fragment, boolean retry) {
        /** The attempt has the whole URL, so a long one can be cut to what leads to the dialogue. */
        static State of(String attempt, String url, String marker, LoginRequest request) {
            return new State(
                    attempt,
                    url.length() > LONGEST_URL ? url.split("\\?")[0] + "?" + marker : url,
                    request.inQuery(ReturnAddress.FRAGMENT)
                            .filter(text -> text.length() <= LONGEST_FRAGMENT)
                            .map(HeaderText::fromText)
                            .orElse(""),
                    request.inQuery(ReturnAddress.RETRY).isPresent());
        }

        static State in(Map<String, String> values) {
            Login read = new Login(values);
            return new State(
                    read.text("attempt"),
                    read.text("url"),
                    read.text("fragment"),
                    Boolean.parseBoolean(read.text("retry")));
        }

        Map<String, String> with(Map<String, String> more) {
            Map<String, String> all = new HashMap<>(more);
            all.putAll(Map.of("attempt", attempt, "url", url, "fragment", fragment, "retry", String.valueOf(retry)));
            return all;
        }
    }

    /** The path on {@code host} at which the answer is taken. */
    String address(String host, State state, Map<String, String> answer) {
        Map<String, String> sealed = new State(state.attempt, "", "", state.retry).with(answer);
        return state.url + "&" + ReturnAddress.ANSWER + "=" + envelopes.seal("answer " + host, sealed, LIFE)
                + (state.fragment.isEmpty() ? "" : "#" + state.fragment);
    }

    /** Empty if it is damaged, too old, or meant for another host. */
    Map<String, String> open(String sealed, Exchange exchange) {
        return envelopes.open("answer " + exchange.origin().host(), sealed).orElse(Map.of());
    }

    /** No page is shown under an address with an answer that may still be good: its links would pass it on as the Referer. */
    static void redirectWithout(Exchange exchange) {
        RequestTarget target = exchange.target().withSlashesMerged();
        exchange.redirect(
                302,
                target.withQuery(UrlEncoded.without(target.query(), ReturnAddress.ANSWER::equals))
                        .raw());
    }
}
