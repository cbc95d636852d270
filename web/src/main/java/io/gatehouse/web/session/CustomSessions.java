package io.gatehouse.web.session;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.condition.Fact;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.component.Commons;
import io.gatehouse.web.component.Setup;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Refusal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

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

    /** A limit of 0 is none. */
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
    private final Function<Optional<Session>, SessionScope> scopeUnder;
    private final String childPrefix;

    /** {@code scopeUnder} gives the scope for a request with, or without, a session before this one. */
    CustomSessions(
            Setup setup,
            CustomIdentification identification,
            Options options,
            Function<Optional<Session>, SessionScope> scopeUnder) {
        this.identification = identification;
        this.options = options;
        this.scopeUnder = scopeUnder;
        this.childPrefix = "@child/" + setup.key() + "/";
        Commons commons = setup.commons();
        // The child's store may depend on the request, so all are asked.
        commons.onSessionEnd(
                childPrefix,
                parent -> parent.attributes().forEach((name, childId) -> {
                    if (name.startsWith(childPrefix)) {
                        commons.stores().forEach(store -> store.end(childId));
                    }
                }));
    }

    @Override
    public Optional<Session> open(Exchange exchange) {
        Optional<Fact> missing = identification.missing(exchange);
        Violation policy = missing.isEmpty() ? Violation.RESPONSE : options.violation.value(exchange);
        if (policy == Violation.ABORT) {
            throw new Refusal(403, "The request lacks " + missing.orElseThrow() + ", which identifies its session.");
        }
        if (policy == Violation.SKIP) {
            return Optional.empty();
        }
        Optional<Session> parent = options.bound ? Optional.of(Session.required(exchange)) : Optional.empty();
        Optional<StoredSession> storedParent = parent.map(session -> session.ensure()
                .orElseThrow(() -> new Refusal(403, "The session to which this one belongs has ended.")));
        SessionScope scope = scopeUnder
                .apply(Session.of(exchange))
                .identifiedBy(storedParent
                        .map(stored -> identification.under(stored.id()))
                        .orElse(identification));

        Session session = new Session(
                scope,
                exchange,
                scope.identification().find(exchange, scope.store()),
                parent.filter(any -> options.inherits));
        if (session.exists()) {
            return Optional.of(session);
        }
        session.wanted(() -> makeRoom(scope, parent), made -> parent.ifPresent(own -> adopt(own, made, scope)));
        storedParent
                .filter(stored -> !stored.isAnonymous())
                .ifPresent(stored -> session.belongTo(stored.owner(), scope.timeouts()));
        return missing.isPresent() || session.ensure().isPresent() ? Optional.of(session) : Optional.empty();
    }

    /** False if the request is to go on without a new session. */
    private boolean makeRoom(SessionScope scope, Optional<Session> parent) {
        SessionStore store = scope.store();
        if (parent.isPresent()) {
            List<StoredSession> children = livingChildren(parent.get(), store);
            int limit = options.perParent.sessions;
            if (limit > 0
                    && children.size() >= limit
                    && !overflow(
                            options.perParent,
                            children.subList(0, children.size() - limit + 1).stream()
                                    .map(StoredSession::id),
                            store)) {
                return false;
            }
        }
        return options.total.sessions == 0
                || store.count(scope.group()) < options.total.sessions
                || overflow(options.total, store.oldest(scope.group()).stream(), store);
    }

    private boolean overflow(Limit limit, Stream<String> oldest, SessionStore store) {
        if (options.overflow == Overflow.ABORT) {
            throw new Refusal(limit.status, "No more than " + limit.sessions + " such sessions may be open.");
        }
        if (options.overflow == Overflow.REAP) {
            oldest.forEach(store::end);
        }
        return options.overflow == Overflow.REAP;
    }

    /** The least recently used first. The parent forgets those that have ended. */
    private List<StoredSession> livingChildren(Session parent, SessionStore store) {
        List<StoredSession> children = new ArrayList<>();
        parent.startingWith(childPrefix)
                .forEach((name, id) -> store.findById(id).ifPresentOrElse(children::add, () -> parent.set(name, null)));
        children.sort(Comparator.comparingLong(StoredSession::lastAccess));
        return children;
    }

    private void adopt(Session parent, StoredSession child, SessionScope scope) {
        // The time in the name keeps children of the same second in the order of their making.
        parent.set(
                childPrefix
                        + "%016x/".formatted(scope.clock().millis())
                        + child.id().substring(child.group().length() + 1),
                child.id());
        if (parent.save() instanceof WriteResult.Ended) {
            scope.store().end(child.id());
        }
    }
}
