package io.gatehouse.web.feature.login;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.realm.provider.Provider;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Clock;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** The sessions that share a login, in whichever store they are. */
final class LinkedSessions {
    private static final Logger LOG = Logger.getLogger(LinkedSessions.class.getName());
    private static final int MOST_LOOKED_AT = 10_000;

    private final Registry registry;
    private final Clock clock;
    private final Cache<String, Boolean> touched = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(50_000)
            .expireAfterWrite(Duration.ofSeconds(60))
            .build();

    LinkedSessions(Registry registry, Clock clock) {
        this.registry = registry;
        this.clock = clock;
    }

    void end(long owner, Predicate<Login> meant) {
        for (SessionStore store : registry.stores()) {
            store.latest(Set.of(owner), MOST_LOOKED_AT).stream()
                    .filter(session -> loginsOf(session).anyMatch(meant))
                    .forEach(session -> store.end(session.id()));
        }
    }

    /** The grants go last, so that a provider which tries again after a fault still finds them. */
    void endFor(Realm realm, Provider provider, Provider.Logout logout) {
        Map<String, String> userByGrant = realm.grants().meantBy(provider, logout);
        Set.copyOf(userByGrant.values())
                .forEach(user -> end(realm.owner(user), login -> userByGrant.containsKey(login.text(Login.GRANT))));
        userByGrant.keySet().forEach(realm.grants()::end);
        LOG.info("The provider " + provider.name() + " has ended " + userByGrant.size() + " of its logins.");
    }

    /** A person's sessions, the latest first, each with its login to the realm. */
    List<Map.Entry<StoredSession, Login>> of(Realm realm, String principal, int limit) {
        Set<String> seen = new HashSet<>();
        return registry.stores().stream()
                .flatMap(store -> store.latest(Set.of(realm.owner(principal)), limit).stream())
                .filter(session -> seen.add(session.id()))
                .sorted(StoredSession.LATEST_FIRST)
                .flatMap(session -> loginsOf(session)
                        .filter(login -> login.principal().equals(principal))
                        .limit(1)
                        .map(login -> Map.entry(session, login)))
                .toList();
    }

    /** The login with that id of its own, if the session still has it. */
    Optional<Login> loginIn(String sessionId, String loginId) {
        return registry.stores().stream()
                .flatMap(store -> store.findById(sessionId).stream())
                .flatMap(LinkedSessions::loginsOf)
                .filter(login -> login.text(Login.SESSION_ID).equals(loginId))
                .findFirst();
    }

    /** Work on one host keeps the session on the login host alive, at most once a minute. False if the login there has ended: no logout could find its copies any more. */
    boolean keepAlive(String sessionId, String loginId, boolean inUse) {
        String key = sessionId + " " + loginId + " " + inUse;
        if (touched.getIfPresent(key) != null) {
            return true;
        }
        try {
            if (loginIn(sessionId, loginId).isEmpty()) {
                return false;
            }
            if (inUse) {
                registry.stores()
                        .forEach(store -> store.apply(
                                sessionId,
                                SessionChange.none(clock.millis() / 1000).touching()));
            }
        } catch (StoreUnavailableException e) {
            // This host's own store may be another, and its request goes on.
        }
        touched.put(key, true);
        return true;
    }

    private static Stream<Login> loginsOf(StoredSession session) {
        return session.attributes().entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(LoginAttributes.PREFIX))
                .map(attribute -> new Login(AttributeMap.decode(attribute.getValue())));
    }
}
