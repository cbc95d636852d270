package io.gatehouse.web.core.session;

import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import java.time.Clock;
import java.util.Map;
import java.util.stream.Collectors;

/** Follows a session for as long as a stream is open. */
public final class SessionWatch {

    private final SessionStore store;
    private final String id;
    private final Map<String, String> logins;
    private final Clock clock;

    public SessionWatch(SessionStore store, StoredSession session, Clock clock) {
        this.store = store;
        this.id = session.id();
        this.logins = loginsOf(session);
        this.clock = clock;
    }

    /** Each login's own session id, which a step-up keeps and a new login does not. */
    private static Map<String, String> loginsOf(StoredSession session) {
        return session.attributes().entrySet().stream()
                .filter(attribute -> attribute.getKey().startsWith(LoginAttributes.PREFIX))
                .collect(Collectors.toMap(
                        Map.Entry::getKey,
                        login -> AttributeMap.decode(login.getValue()).getOrDefault("ch.nevis.session.sessid", "")));
    }

    /** False once the session, or one of the logins that it had, is over. */
    public boolean isAlive() {
        return store.findById(id)
                .filter(session -> loginsOf(session).entrySet().containsAll(logins.entrySet()))
                .isPresent();
    }

    public void touch() {
        store.apply(id, SessionChange.none(clock.millis() / 1000).touching());
    }
}
