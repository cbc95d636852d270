package io.gatehouse.web.feature.session;

import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.feature.session.CustomSessions.Limit;
import io.gatehouse.web.feature.session.CustomSessions.Options;
import io.gatehouse.web.feature.session.CustomSessions.Overflow;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The limits on one filter's sessions, for one request. A parent names its children in numbered attributes. Each new
 * child takes the lowest free number by a conditional write, so parallel requests cannot share a place.
 */
record CustomQuota(Options options, SessionScope scope, Optional<RequestSession> parent, String childPrefix)
        implements Quota {
    private static final int MAX_ROUNDS = 100;

    private record Child(String attribute, StoredSession session) {}

    static Refusal contended() {
        return new Refusal(503, "Too many requests are opening sessions at once. Please try again.");
    }

    @Override
    public boolean hasRoom() {
        if (options.overflow() == Overflow.REAP) {
            return true;
        }
        if (parent.isPresent()
                && livingChildren(parent.get()).size() >= options.perParent().sessions()) {
            return turnAway(options.perParent());
        }
        return !exceedsTotal(1) || turnAway(options.total());
    }

    @Override
    public boolean admits(StoredSession made) {
        return parent.map(session -> adopt(session, made)).orElse(true) && fitsTotal(made);
    }

    private boolean adopt(RequestSession parent, StoredSession child) {
        for (int round = 0; round < MAX_ROUNDS && parent.exists(); round++) {
            List<Child> children = livingChildren(parent);
            int surplus = children.size() + 1 - options.perParent().sessions();
            if (surplus > 0 && options.overflow() != Overflow.REAP) {
                return turnAway(options.perParent());
            }
            for (Child unused : children.subList(0, Math.max(0, surplus))) {
                store().end(unused.session.id());
                parent.set(unused.attribute, null);
            }
            if (parent.replace(freePlace(parent), child.id())) {
                return true;
            }
            parent.reload();
        }
        if (parent.exists()) {
            throw contended();
        }
        return false;
    }

    private String freePlace(RequestSession parent) {
        return IntStream.iterate(0, number -> number + 1)
                .mapToObj(number -> childPrefix + number)
                .filter(name -> parent.get(name) == null)
                .findFirst()
                .orElseThrow();
    }

    /** The least recently used first. The parent forgets those that have ended. */
    private List<Child> livingChildren(RequestSession parent) {
        List<Child> children = new ArrayList<>();
        parent.startingWith(childPrefix)
                .forEach((name, id) -> store().findById(id)
                        .ifPresentOrElse(child -> children.add(new Child(name, child)), () -> parent.set(name, null)));
        children.sort(Comparator.comparingLong(child -> child.session.lastAccess()));
        return children;
    }

    private boolean fitsTotal(StoredSession made) {
        for (int round = 0; round < MAX_ROUNDS && exceedsTotal(0); round++) {
            if (options.overflow() != Overflow.REAP) {
                return turnAway(options.total());
            }
            store().mostDispensable(scope.group(), made.id()).ifPresent(store()::end);
        }
        return true;
    }

    private boolean exceedsTotal(int more) {
        return options.total().sessions() > 0
                && store().count(scope.group()) + more > options.total().sessions();
    }

    private boolean turnAway(Limit limit) {
        if (options.overflow() == Overflow.ABORT) {
            throw new Refusal(limit.status(), "No more than " + limit.sessions() + " such sessions may be open.");
        }
        return false;
    }

    private SessionStore store() {
        return scope.store();
    }
}
