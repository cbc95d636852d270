package io.gatehouse.persistence.session.sql;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;

/** One encrypted attribute of a session. */
@Entity(name = "Attribute")
@Table(name = "attribute")
@IdClass(AttributeEntity.Key.class)
public final class AttributeEntity {
    public record Key(String sessionId, String name) {}

    @Id
    @Column(name = "session_id")
    String sessionId;

    @Id
    String name;

    @Column(name = "value")
    byte[] sealed;

    @Column(name = "value_sha")
    byte[] hash;

    AttributeEntity() {}
}
