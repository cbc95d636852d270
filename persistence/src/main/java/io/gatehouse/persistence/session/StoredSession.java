package io.gatehouse.persistence.session;

import io.gatehouse.keybox.Secrets;
import java.nio.ByteBuffer;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;

/**
 * A session as a store holds it. Times are seconds since 1970.
 *
 * @param id the group, a colon and a random part; never shown to a client
 * @param owner a hash of the user's name, or {@link #ANONYMOUS}
 */
public record StoredSession(
        String id, long createdAt, long lastAccess, Timeouts timeouts, long owner, Map<String, String> attributes) {
    public static final long ANONYMOUS = 0;
    public static final int MAX_NAME_LENGTH = 200;

    public static final Comparator<StoredSession> LATEST_FIRST =
            Comparator.comparingLong(StoredSession::createdAt).reversed().thenComparing(StoredSession::id);

    public StoredSession {
        attributes = Map.copyOf(attributes);
    }

    /** Sessions of one group can be counted together. Its name starts with the application id and a colon. */
    public static StoredSession create(String group, long now, Timeouts timeouts) {
        return new StoredSession(group + ":" + Secrets.randomText(16), now, now, timeouts, ANONYMOUS, Map.of());
    }

    public static long ownerOf(String userName) {
        return ByteBuffer.wrap(Secrets.sha256(userName)).getLong() | 1;
    }

    public String group() {
        return id.substring(0, id.lastIndexOf(':'));
    }

    /** The id without its group. It gives no access to the session. */
    public String randomPart() {
        return id.substring(id.lastIndexOf(':') + 1);
    }

    public boolean isAnonymous() {
        return owner == ANONYMOUS;
    }

    /** The length of all values together. */
    public long characters() {
        return attributes.values().stream().mapToLong(String::length).sum();
    }

    public boolean isExpired(long now) {
        return now > Math.min(lastAccess + timeouts.inactive(), createdAt + timeouts.lifetime());
    }

    /** The session after a change, leaving out the writes that lost against a newer value. */
    public StoredSession after(SessionChange change) {
        Map<String, String> changed = new HashMap<>(attributes);
        change.writes().forEach((name, write) -> {
            if (write.beats(attributes.get(name))) {
                changed.compute(name, (same, old) -> write.value());
            }
        });
        return new StoredSession(
                id,
                createdAt,
                Math.max(lastAccess, change.lastAccess().orElse(lastAccess)),
                change.timeouts().orElse(timeouts),
                change.owner().orElse(owner),
                changed);
    }

    @Override
    public String toString() {
        return "session with " + attributes.size() + " attributes";
    }
}
