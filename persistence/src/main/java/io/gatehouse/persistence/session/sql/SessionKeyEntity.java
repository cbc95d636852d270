package io.gatehouse.persistence.session.sql;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** Leads from the hash of a cookie, or of other identifiers, to a session. */
@Entity(name = "SessionKey")
@Table(name = "key_id_map")
public final class SessionKeyEntity {
    @Id
    @Column(name = "key_id")
    String keyId;

    @Column(name = "session_id")
    String sessionId;

    SessionKeyEntity() {}

    SessionKeyEntity(String keyId, String sessionId) {
        this.keyId = keyId;
        this.sessionId = sessionId;
    }
}
