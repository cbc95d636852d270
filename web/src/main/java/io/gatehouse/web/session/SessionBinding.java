package io.gatehouse.web.session;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Refusal;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Validation.Rules: things about the client that must not change within a session. */
public record SessionBinding(Fact fact, Action action) {
    private static final String PREFIX = "@bound/";
    private static final String DEMANDED = "@reauthenticate";

    static final Parameter<Conditional<SessionBinding>> RULES = Parameter.of(
                    "Validation.Rules",
                    ValueType.of("SOURCE:name:block, invalidate or reauth", SessionBinding::parse),
                    "Values that must not change within a session, and what happens if one does.")
            .conditionalLines();

    public enum Action {
        BLOCK,
        INVALIDATE,
        REAUTH
    }

    /** Left in the exchange for the login filter, which calls {@code accept} when the user has proved themselves again. */
    public record Reauthentication(Runnable accept) {}

    private static SessionBinding parse(String rule) {
        int colon = rule.lastIndexOf(':');
        if (colon < 0) {
            throw new InvalidValueException("'" + rule + "' is not of the form SOURCE:name:action");
        }
        return new SessionBinding(
                Fact.parse(rule.substring(0, colon)),
                ValueTypes.choice(Action.class).parse(rule.substring(colon + 1)));
    }

    static void enforce(List<SessionBinding> rules, Session session, Exchange exchange) {
        if (session.get(DEMANDED) != null) {
            challenge(exchange, () -> session.force(DEMANDED, null));
        }
        if (rules.isEmpty()) {
            return;
        }
        Consumer<Session> bindNew = target -> rules.stream()
                .filter(rule -> target.get(rule.attribute()) == null)
                .forEach(rule -> rule.bind(target, exchange));
        session.beforeCreation(bindNew);
        List<SessionBinding> broken =
                rules.stream().filter(rule -> rule.isBroken(session, exchange)).toList();
        Optional<SessionBinding> worst = broken.stream().min(Comparator.comparing(SessionBinding::action));
        if (worst.isEmpty()) {
            if (session.exists()) {
                bindNew.accept(session);
            }
        } else if (worst.get().action == Action.BLOCK) {
            throw new Refusal(403, "The request does not fit its session: " + worst.get().fact + " has changed.");
        } else if (worst.get().action == Action.INVALIDATE) {
            session.end();
        } else {
            challenge(exchange, () -> broken.forEach(rule -> rule.bind(session, exchange)));
        }
    }

    /** The next login filter that this session reaches has the user prove themselves again. */
    public static void demandReauthentication(Exchange exchange) {
        Session.of(exchange).filter(Session::exists).ifPresent(session -> {
            session.force(DEMANDED, "1");
            challenge(exchange, () -> session.force(DEMANDED, null));
        });
    }

    private static void challenge(Exchange exchange, Runnable accept) {
        Optional<Reauthentication> earlier = exchange.get(Reauthentication.class);
        exchange.put(Reauthentication.class, new Reauthentication(() -> {
            earlier.ifPresent(asked -> asked.accept.run());
            accept.run();
        }));
    }

    private boolean isBroken(Session session, Exchange exchange) {
        String bound = session.get(attribute());
        return bound != null && !bound.equals(current(session, exchange));
    }

    private void bind(Session session, Exchange exchange) {
        session.set(attribute(), current(session, exchange));
    }

    /** Null for a value that the request lacks, which is bound when it first appears. */
    private @Nullable String current(Session session, Exchange exchange) {
        // The login filter runs later, so its values are read from the session.
        String value = fact.source() == Source.AUTH && !exchange.provides(Source.AUTH)
                ? SessionFacts.ofLogin(session.startingWith(SessionWatch.LOGIN_PREFIX), fact.name())
                : fact.in(exchange);
        return value == null ? null : Secrets.text(Secrets.sha256(value));
    }

    private String attribute() {
        return PREFIX + Secrets.shortHash(fact.toString(), 9);
    }
}
