package io.gatehouse.web.core.session;

import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;

/** Left in the exchange for the login filter, which calls {@code accept} when the user has proved themselves again. */
public record Reauthentication(Runnable accept) {
    private static final String DEMANDED = "@reauthenticate";

    /** The next login filter that this session reaches has the user prove themselves again. */
    public static void demand(Exchange exchange) {
        Session.of(exchange).filter(Session::exists).ifPresent(session -> {
            session.force(DEMANDED, "1");
            askIfDemanded(session, exchange);
        });
    }

    /** Carries the demand of an earlier request into this one. */
    public static void askIfDemanded(Session session, Exchange exchange) {
        if (session.get(DEMANDED) != null) {
            ask(exchange, () -> session.force(DEMANDED, null));
        }
    }

    /** For this request only. */
    public static void ask(Exchange exchange, Runnable accept) {
        Optional<Reauthentication> earlier = exchange.get(Reauthentication.class);
        exchange.put(Reauthentication.class, new Reauthentication(() -> {
            earlier.ifPresent(asked -> asked.accept.run());
            accept.run();
        }));
    }
}
