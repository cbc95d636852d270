package io.gatehouse.persistence.session;

import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Holds sessions, found by opaque keys. No method ever returns or changes an expired session. Each session's end is
 * announced once, on one node, to the listener that the store was made with. Any method may throw {@link
 * StoreUnavailableException}.
 */
public interface SessionStore extends AutoCloseable {

    /** The timeouts of a session whose filter sets none. */
    Timeouts usualTimeouts();

    Optional<StoredSession> findByKey(String key);

    Optional<StoredSession> findById(String id);

    /** False if a living session has that key. May end the oldest anonymous sessions to make room. */
    boolean create(StoredSession session, String key);

    WriteResult apply(String id, SessionChange change);

    void end(String id);

    /** Ends every session of one user. */
    void endAllOf(long owner);

    long count(String group);

    /** The id of the group's first-made anonymous session, else of its first-made one; never {@code spared}. */
    Optional<String> mostDispensable(String group, String spared);

    /** The latest living sessions of these owners, or of all if there are none. */
    List<StoredSession> latest(Set<Long> owners, int limit);

    /** The living sessions that no other store counts. */
    long size();

    /** Ends at most that many expired sessions, and returns how many. */
    int reap(int batchSize);

    /** False while sessions cannot be both read and written. It never throws. */
    default boolean isReady() {
        return true;
    }

    /** Whether a living session that was made before this second may have values sealed in a database. */
    default boolean holdsSealedFrom(long before) {
        return false;
    }

    @Override
    void close();
}
