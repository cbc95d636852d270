package io.gatehouse.persistence.session.sql;

import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.Map;

/** A row of the session table. */
@Entity(name = "Session")
@Table(name = "session")
public final class SessionEntity {
    @Id
    @Column(name = "session_id")
    String id;

    @Column(name = "creation_time")
    long createdAt;

    @Column(name = "last_access_time")
    long lastAccess;

    @Column(name = "inactive_timeout")
    long inactiveTimeout;

    @Column(name = "final_timeout")
    long finalTimeout;

    @Column(name = "owner_id")
    long owner;

    SessionEntity() {}

    SessionEntity(StoredSession session) {
        id = session.id();
        createdAt = session.createdAt();
        lastAccess = session.lastAccess();
        inactiveTimeout = session.timeouts().inactive();
        finalTimeout = session.timeouts().lifetime();
        owner = session.owner();
    }

    StoredSession toSession(Map<String, String> attributes) {
        return new StoredSession(
                id, createdAt, lastAccess, new Timeouts(inactiveTimeout, finalTimeout), owner, attributes);
    }
}
