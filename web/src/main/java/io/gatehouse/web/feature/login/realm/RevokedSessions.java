package io.gatehouse.web.feature.login.realm;

import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/** Ends a revoked user's sessions. A node may learn of it late, so a login with the new password must be spared. */
public final class RevokedSessions {
    /** The value of a login that has its {@link Realm#generation()}. */
    public static final String GENERATION = "@generation";

    private static final int MOST_LOOKED_AT = 1000;

    private RevokedSessions() {}

    /** A store that is down does not hold up the others; its fault is thrown at the end. */
    static void end(Collection<SessionStore> stores, String user, long revocation) {
        long owner = StoredSession.ownerOf(user);
        Map<SessionStore, List<StoredSession>> found = new HashMap<>();
        List<StoreUnavailableException> faults = new ArrayList<>();
        for (SessionStore store : stores) {
            attempt(() -> found.put(store, store.latest(Set.of(owner), MOST_LOOKED_AT)), faults);
        }
        boolean loggedInAgain = found.values().stream()
                .flatMap(List::stream)
                .anyMatch(session -> oldestLogin(session).orElse(0) >= revocation);
        found.forEach((store, sessions) -> attempt(
                () -> {
                    if (loggedInAgain) {
                        // One without a login of its own may be the parent or child of the new one.
                        sessions.stream()
                                .filter(session -> oldestLogin(session).orElse(revocation) < revocation)
                                .forEach(session -> store.end(session.id()));
                    } else {
                        store.endAllOf(owner);
                    }
                },
                faults));
        if (!faults.isEmpty()) {
            throw faults.get(0);
        }
    }

    private static void attempt(Runnable step, List<StoreUnavailableException> faults) {
        try {
            step.run();
        } catch (StoreUnavailableException e) {
            faults.add(e);
        }
    }

    private static OptionalLong oldestLogin(StoredSession session) {
        return session.attributes().entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(LoginAttributes.PREFIX))
                .mapToLong(login ->
                        Long.parseLong(AttributeMap.decode(login.getValue()).getOrDefault(GENERATION, "0")))
                .min();
    }
}
