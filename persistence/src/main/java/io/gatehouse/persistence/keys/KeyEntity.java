package io.gatehouse.persistence.keys;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;
import org.jspecify.annotations.Nullable;

/** A key that all nodes share. */
@Entity(name = "GatewayKey")
@Table(name = "gateway_key")
@IdClass(KeyEntity.Key.class)
public final class KeyEntity {
    public record Key(String purpose, int generation) {}

    @Id
    String purpose;

    @Id
    int generation;

    @Column(name = "creation_time")
    long creationTime;

    @Column(name = "used_from")
    long usedFrom;

    @Column(name = "needed_until")
    long neededUntil;

    @Column(name = "held_until")
    long heldUntil;

    byte @Nullable [] certificate;

    @Column(name = "sealed_secret")
    byte[] sealedSecret;

    KeyEntity() {}

    String context() {
        return context(purpose, generation);
    }

    /** What the sealed secret is bound to. */
    static String context(String purpose, int generation) {
        return "gateway_key " + purpose + " " + generation;
    }
}
