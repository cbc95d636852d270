package io.gatehouse.web.feature.session;

import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.session.SessionState.Absent;
import io.gatehouse.web.feature.session.SessionState.Closed;
import io.gatehouse.web.feature.session.SessionState.Stored;
import java.util.Optional;
import java.util.OptionalInt;

/** The steps that take one request's session to the store. Each gives the state that follows. */
record SessionStorage(SessionScope scope, Exchange exchange, Optional<Parent> parent, Quota quota) {
    private static final int MAX_ATTRIBUTES = 500;
    private static final int MAX_CHARACTERS = 4 << 20;

    /** What came of an attempt to make a session. */
    sealed interface Creation {
        /** It has been made with this request's changes, or a quota has ended it again. */
        record Settled(SessionState state) implements Creation {}

        /** A parallel request with the same identifiers has made it. The changes are still to be written. */
        record Joined(SessionState state, SessionChange unwritten) implements Creation {}
    }

    SessionState lookUp() {
        Optional<Identification.Found> found = scope.identification().find(exchange, scope.store());
        if (found.isPresent() && !reachesParent()) {
            throw Parent.gone();
        }
        return found.<SessionState>map(Stored::of).orElse(Absent.UNTIL_WRITTEN);
    }

    /** The stored session, if the request's key still leads to it. */
    SessionState readAgain(SessionState state) {
        return !(state instanceof Stored known)
                ? Closed.ENDED_ELSEWHERE
                : scope.store()
                        .findById(known.session().id())
                        .filter(session -> SessionKeys.honours(
                                        session, known.key(), scope.clock().millis())
                                && reachesParent())
                        .<SessionState>map(known::with)
                        .orElse(Closed.ENDED_ELSEWHERE);
    }

    /**
     * To be asked after each reading of a child. A request can dawdle after its cookie was checked, and would then see
     * a login that has replaced this cookie.
     */
    private boolean reachesParent() {
        return parent.map(bound -> bound.session().isStillReachable()).orElse(true);
    }

    /** Nothing if the request has no identifiers, or the quota no room. */
    Optional<Identification.Issue> keyForNewSession() {
        return scope.identification().issue(exchange).filter(any -> quota.hasRoom());
    }

    Creation create(Identification.Issue issue, SessionChange pending) {
        SessionChange change = pending.writing(SessionKeys.CURRENT, new AttributeWrite(null, issue.key(), true));
        StoredSession session = withinLimits(StoredSession.create(scope.group(), scope.now(), scope.anonymousTimeouts())
                .after(change));
        if (!scope.store().create(session, issue.key())) {
            return new Creation.Joined(
                    scope.store()
                            .findByKey(issue.key())
                            .filter(any -> reachesParent())
                            .<SessionState>map(other -> Stored.of(new Identification.Found(other, issue.key())))
                            .orElse(Closed.ENDED_ELSEWHERE),
                    change);
        }
        if (!isAdmitted(session)) {
            return new Creation.Settled(Closed.REFUSED);
        }
        issue.announce().accept(session);
        return new Creation.Settled(new Stored(session, issue.key(), issue.announce()));
    }

    private boolean isAdmitted(StoredSession made) {
        boolean admitted = false;
        try {
            admitted = quota.admits(made);
            return admitted;
        } finally {
            // The quota may also throw.
            if (!admitted) {
                scope.store().end(made.id());
            }
        }
    }

    SessionState renewKey(Stored current, SessionChange pending) {
        OptionalInt grace = scope.identification().graceAfterRenewal();
        if (grace.isEmpty()) {
            return current;
        }
        Identification.Issue issue = scope.identification().issue(exchange).orElseThrow();
        SessionChange renewal = SessionKeys.renewal(
                current.session(),
                current.key(),
                issue.key(),
                grace.getAsInt(),
                scope.clock().millis());
        if (!(scope.store().apply(current.session().id(), renewal) instanceof WriteResult.Applied applied)
                || applied.lost().contains(SessionKeys.CURRENT)) {
            return Closed.KEY_SUPERSEDED;
        }
        StoredSession renewed = current.session().after(renewal);
        issue.announce().accept(renewed.after(pending));
        return new Stored(renewed, issue.key(), issue.announce());
    }

    static StoredSession withinLimits(StoredSession session) {
        if (session.attributes().size() > MAX_ATTRIBUTES || session.characters() > MAX_CHARACTERS) {
            throw new Refusal(507, "The session would hold more than " + MAX_ATTRIBUTES + " attributes or 4 MB.");
        }
        return session;
    }
}
