package io.gatehouse.persistence.session.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.session.AttributeWrite;
import io.gatehouse.persistence.session.StoredSession;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** Moves sessions between their rows and their plain form. Values are bound to their session and name. */
final class SessionRows {
    private static final String WITH_ATTRIBUTES =
            "select s, a.name, a.sealed from Session s left join Attribute a on a.sessionId = s.id ";

    private final SealingKey key;

    SessionRows(SealingKey key) {
        this.key = key;
    }

    Optional<StoredSession> byKey(StatelessSession db, String sessionKey) {
        return load(db, "where s.id = (select k.sessionId from SessionKey k where k.keyId = :wanted)", sessionKey)
                .stream()
                .findFirst();
    }

    List<StoredSession> byIds(StatelessSession db, List<String> ids) {
        return load(db, "where s.id in :wanted", ids);
    }

    private List<StoredSession> load(StatelessSession db, String condition, Object wanted) {
        Map<String, SessionEntity> sessions = new LinkedHashMap<>();
        Map<String, Map<String, String>> attributes = new HashMap<>();
        Set<String> unreadable = new HashSet<>();
        for (Object[] row : db.createSelectionQuery(WITH_ATTRIBUTES + condition, Object[].class)
                .setParameter("wanted", wanted)
                .list()) {
            SessionEntity session = (SessionEntity) row[0];
            sessions.putIfAbsent(session.id, session);
            if (row[1] instanceof String name) {
                key.open(row[2] instanceof byte[] sealed ? sealed : new byte[0], context(session.id, name))
                        .ifPresentOrElse(
                                plain -> attributes
                                        .computeIfAbsent(session.id, any -> new HashMap<>())
                                        .put(name.intern(), new String(plain, UTF_8)),
                                () -> unreadable.add(session.id));
            }
        }
        // Without the attribute that does not open, a session might have more rights; so it counts as expired.
        unreadable.forEach(id -> requireNonNull(sessions.get(id)).lastAccess = 0);
        return sessions.values().stream()
                .map(session -> session.toSession(attributes.getOrDefault(session.id, Map.of())))
                .toList();
    }

    void insert(StatelessSession db, StoredSession session, String sessionKey) {
        db.insert(new SessionEntity(session));
        db.insert(new SessionKeyEntity(sessionKey, session.id()));
        session.attributes().forEach((name, value) -> db.insert(attribute(session.id(), name, value)));
    }

    /** The caller holds the lock on the session's row. Returns the names of the writes that lost. */
    Set<String> write(StatelessSession db, String id, Map<String, AttributeWrite> writes) {
        if (writes.isEmpty()) {
            return Set.of();
        }
        Map<String, byte[]> stored = new HashMap<>();
        db.createSelectionQuery(
                        "select name, sealed from Attribute where sessionId = :id and name in :names", Object[].class)
                .setParameter("id", id)
                .setParameterList("names", writes.keySet())
                .list()
                .forEach(row -> stored.put((String) row[0], row[1] instanceof byte[] sealed ? sealed : new byte[0]));
        Set<String> lost = new HashSet<>();
        writes.forEach((name, write) -> {
            String value = write.value();
            if (!write.forced() && !holds(stored.get(name), context(id, name), write.seen())) {
                lost.add(name);
            } else if (value == null) {
                db.createMutationQuery("delete from Attribute where sessionId = :id and name = :name")
                        .setParameter("id", id)
                        .setParameter("name", name)
                        .executeUpdate();
            } else if (stored.containsKey(name)) {
                db.update(attribute(id, name, value));
            } else {
                db.insert(attribute(id, name, value));
            }
        });
        return lost;
    }

    private AttributeEntity attribute(String id, String name, String value) {
        AttributeEntity row = new AttributeEntity();
        row.sessionId = id;
        row.name = name;
        SealingKey active = key.active();
        row.sealed = active.seal(value.getBytes(UTF_8), context(id, name));
        // Nodes of the first release compare by it. Keyed, because a plain hash gives away what can be guessed.
        row.hash = active.hash(context(id, name) + "\n" + value);
        return row;
    }

    private boolean holds(byte @Nullable [] sealed, String context, @Nullable String value) {
        return (sealed == null || value == null)
                ? (sealed == null && value == null)
                : key.open(sealed, context)
                        .filter(plain -> Arrays.equals(plain, value.getBytes(UTF_8)))
                        .isPresent();
    }

    private static String context(String id, String name) {
        return id + "\n" + name;
    }
}
