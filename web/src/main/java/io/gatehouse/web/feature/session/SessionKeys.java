package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.SessionChange;
import io.gatehouse.persistence.session.StoredSession;
import java.util.HashSet;
import java.util.Set;

/**
 * Which keys lead to a session. The session itself names its current key, and a renewal is a conditional write of
 * that name. So of two requests that renew at once only one ends up with a working cookie, and somebody who planted
 * the old cookie cannot ride along into the victim's login.
 */
final class SessionKeys {
    static final String CURRENT = "@key";
    private static final String RETIRED = "@key.retired";

    private SessionKeys() {}

    static boolean honours(StoredSession session, String key, long nowMillis) {
        if (key.equals(session.attributes().get(CURRENT))) {
            return true;
        }
        String[] retired = session.attributes().getOrDefault(RETIRED, "").split(" ", -1);
        return retired[0].equals(key) && nowMillis < Long.parseLong(retired[1]);
    }

    static SessionChange renewal(
            StoredSession session, String oldKey, String newKey, int graceSeconds, long nowMillis) {
        Set<String> removed = new HashSet<>(graceSeconds == 0 ? Set.of(oldKey) : Set.of());
        String earlier = session.attributes().get(RETIRED);
        if (earlier != null) {
            removed.add(earlier.split(" ")[0]);
        }
        String retired = graceSeconds == 0 ? null : oldKey + " " + (nowMillis + graceSeconds * 1000L);
        return SessionChange.none(nowMillis / 1000)
                .withKeys(Set.of(newKey), removed)
                .writing(CURRENT, new AttributeWrite(oldKey, newKey, false))
                .writing(RETIRED, new AttributeWrite(earlier, retired, false));
    }
}
