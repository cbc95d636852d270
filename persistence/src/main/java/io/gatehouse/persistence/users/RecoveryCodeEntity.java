package io.gatehouse.persistence.users;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;

/** A recovery code that has not been used. */
@Entity(name = "RecoveryCode")
@Table(name = "recovery_code")
@IdClass(RecoveryCodeEntity.Key.class)
public final class RecoveryCodeEntity {
    public record Key(String directory, String userName, String hash) {}

    @Id
    String directory;

    @Id
    @Column(name = "user_id")
    String userName;

    @Id
    @Column(name = "code_hash")
    String hash;

    RecoveryCodeEntity() {}
}
