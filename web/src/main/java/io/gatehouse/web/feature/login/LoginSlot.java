package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.web.core.session.AttributeMap;
import io.gatehouse.web.core.session.LoginAttributes;
import io.gatehouse.web.core.session.Session;
import java.util.Optional;

/** The place in a session where the filters of one StateKey keep their login, and all that belongs to it. */
record LoginSlot(Session session, String stateKey) {

    /** The name of one of the slot's attributes. */
    String attribute(String kind) {
        return "@" + kind + "/" + stateKey;
    }

    private String loginAttribute() {
        return LoginAttributes.PREFIX + stateKey;
    }

    Optional<Login> load() {
        return Optional.ofNullable(session.get(loginAttribute()))
                .map(AttributeMap::decode)
                .map(Login::new);
    }

    /** Saves at once. False if a parallel request changed the login first, or the session has ended. */
    boolean save(Login login) {
        return session.replace(loginAttribute(), AttributeMap.encode(login.values()));
    }

    /** If a parallel request has renewed the login first, all share its result. Nothing if the login has ended. */
    Optional<Login> saveOrShare(Login renewed) {
        if (save(renewed)) {
            return Optional.of(renewed);
        }
        session.refresh();
        return load().filter(other -> other.text(Login.SESSION_ID).equals(renewed.text(Login.SESSION_ID)));
    }

    /** Takes the login out for one last use. Only one of several parallel requests gets true. */
    boolean claim(Login login) {
        session.force(attribute("last"), login.principal());
        return session.replace(loginAttribute(), null);
    }

    /** Logs out. The session ends too unless it holds another login, and then no old cookie leads to it. */
    void remove(Login login, boolean wholeSession) {
        if (wholeSession
                || session.startingWith(LoginAttributes.PREFIX).keySet().stream()
                        .allMatch(loginAttribute()::equals)) {
            session.end();
            return;
        }
        session.force(loginAttribute(), null);
        session.force(attribute("last"), login.principal());
        session.startingWith(attribute("token") + "/").keySet().forEach(name -> session.force(name, null));
        session.save();
    }

    /** The cookies that back ends stored for an earlier user must not pass to the next. */
    void makeWayFor(String user) {
        if (!user.equals(requireNonNullElse(session.get(attribute("last")), user))) {
            session.end();
        }
    }

    /** Whether the login has been idle for longer than its interval. A locked login notes no activity, so it stays locked. */
    boolean isLocked(long intervalSeconds, long now) {
        if (intervalSeconds == 0) {
            return false;
        }
        String seen = session.get(attribute("seen"));
        long idle = seen == null ? 0 : now - Long.parseLong(seen);
        if (idle <= intervalSeconds
                && session.countsAsUse()
                && (seen == null || idle >= Math.max(1, Math.min(60, intervalSeconds / 10)))) {
            noteActivity(now);
        }
        return idle > intervalSeconds;
    }

    void noteActivity(long now) {
        session.set(attribute("seen"), String.valueOf(now));
    }
}
