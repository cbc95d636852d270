package io.gatehouse.web.feature.session;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.http.Refusal;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.core.session.Session;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Validation.Rules: things about the client that must not change within a session. */
record SessionBinding(Fact fact, Action action) {
    private static final String PREFIX = "@bound/";
    private static final String ABSENT = "absent";

    static final Parameter<Conditional<SessionBinding>> RULES = Parameter.of(
                    "Validation.Rules",
                    ValueType.of("SOURCE:name:block, invalidate or reauth", SessionBinding::parse),
                    "Values that must not change within a session, and what happens if one does.")
            .conditionalLines();

    enum Action {
        BLOCK,
        INVALIDATE,
        REAUTH
    }

    private static SessionBinding parse(String rule) {
        int colon = rule.lastIndexOf(':');
        if (colon < 0) {
            throw new InvalidValueException("'" + rule + "' is not of the form SOURCE:name:action");
        }
        return new SessionBinding(
                Fact.parse(rule.substring(0, colon)),
                ValueTypes.choice(Action.class).parse(rule.substring(colon + 1)));
    }

    static void enforce(List<SessionBinding> rules, RequestSession session, Exchange exchange) {
        Reauthentication.askIfDemanded(session, exchange);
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
            Reauthentication.ask(exchange, () -> broken.forEach(rule -> rule.bind(session, exchange)));
        }
    }

    private boolean isBroken(Session session, Exchange exchange) {
        String bound = session.get(attribute());
        return bound != null && !bound.equals(current(session, exchange));
    }

    private void bind(Session session, Exchange exchange) {
        session.set(attribute(), current(session, exchange));
    }

    /** That a request lacks a value is bound too. Only a login's or a session's value is null then, and bound when it appears. */
    private @Nullable String current(Session session, Exchange exchange) {
        // The login filter runs later, so its values are read from the session.
        String value = fact.source() == Source.AUTH && !exchange.provides(Source.AUTH)
                ? LoginAttributes.value(session.startingWith(LoginAttributes.PREFIX), fact.name())
                : fact.in(exchange);
        if (value == null) {
            return fact.source() == Source.AUTH || fact.source() == Source.SESSION ? null : ABSENT;
        }
        return Secrets.text(Secrets.sha256(value));
    }

    private String attribute() {
        return PREFIX + Secrets.shortHash(fact.toString(), 9);
    }
}
