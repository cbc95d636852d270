package io.gatehouse.web.feature.session;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Session;
import java.util.Optional;
import java.util.function.Function;

/** Opens sessions that are identified by values of the request, alone or as children of the session before them. */
final class CustomSessions implements SessionOpener {

    /** What happens when a required identifier is missing. */
    enum Violation {
        ABORT,
        SKIP,
        RESPONSE
    }

    /** What happens when a limit is reached. */
    enum Overflow {
        ABORT,
        REAP,
        SKIP
    }

    /** A total of 0 is no limit. */
    record Limit(int sessions, int status) {}

    record Options(
            Conditional<Violation> violation,
            boolean bound,
            boolean inherits,
            Limit perParent,
            Limit total,
            Overflow overflow) {}

    private final CustomIdentification identification;
    private final Options options;
    private final Function<Optional<RequestSession>, SessionScope> scopeUnder;
    private final String childPrefix;

    /** {@code scopeUnder} gives the scope for a request with, or without, a session before this one. */
    CustomSessions(
            Setup setup,
            CustomIdentification identification,
            Options options,
            Function<Optional<RequestSession>, SessionScope> scopeUnder) {
        this.identification = identification;
        this.options = options;
        this.scopeUnder = scopeUnder;
        this.childPrefix = "@child/" + setup.key() + "/";
        Registry registry = setup.registry();
        // The child's store may depend on the request, so all are asked.
        registry.onSessionEnd(
                childPrefix,
                parent -> parent.attributes().forEach((name, childId) -> {
                    if (name.startsWith(childPrefix)) {
                        registry.stores().forEach(store -> store.end(childId));
                    }
                }));
    }

    @Override
    public Optional<RequestSession> open(Exchange exchange) {
        Optional<Fact> missing = identification.missing(exchange);
        Violation policy = missing.isEmpty() ? Violation.RESPONSE : options.violation.value(exchange);
        if (policy == Violation.ABORT) {
            throw new Refusal(403, "The request lacks " + missing.orElseThrow() + ", which identifies its session.");
        }
        if (policy == Violation.SKIP) {
            return Optional.empty();
        }
        Optional<Parent> parent = options.bound
                ? Optional.of(new Parent(RequestSession.in(exchange).orElseThrow(Session::missing), options.inherits))
                : Optional.empty();
        Optional<StoredSession> storedParent =
                parent.map(bound -> bound.session().ensure().orElseThrow(Parent::gone));
        SessionScope scope = scopeUnder
                .apply(RequestSession.in(exchange))
                .identifiedBy(storedParent
                        .map(stored -> identification.under(stored.id()))
                        .orElse(identification));

        RequestSession session = new RequestSession(
                scope, exchange, parent, new CustomQuota(options, scope, parent.map(Parent::session), childPrefix));
        storedParent.ifPresent(stored -> inheritOwner(session, stored));
        if (session.exists()) {
            return Optional.of(session);
        }
        session.want();
        if (missing.isPresent() || session.ensure().isPresent()) {
            return Optional.of(session);
        }
        if (parent.isPresent() && !parent.get().session().exists()) {
            throw Parent.gone();
        }
        if (options.overflow != Overflow.SKIP) {
            throw CustomQuota.contended();
        }
        return Optional.empty();
    }

    private static void inheritOwner(RequestSession child, StoredSession parent) {
        if (parent.isAnonymous()
                || !child.stored().map(StoredSession::isAnonymous).orElse(true)) {
            return;
        }
        child.belongTo(parent.owner(), child.scope().timeouts());
        if (child.exists()) {
            // What this request signs for the session must name its new owner.
            child.save();
        }
    }
}
