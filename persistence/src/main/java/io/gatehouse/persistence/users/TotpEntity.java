package io.gatehouse.persistence.users;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;

/** A user's secret for one-time codes. */
@Entity(name = "Totp")
@Table(name = "totp_secret")
@IdClass(TotpEntity.Key.class)
public final class TotpEntity {
    public record Key(String directory, String userName) {}

    @Id
    String directory;

    @Id
    @Column(name = "user_id")
    String userName;

    @Column(name = "sealed_secret")
    byte[] sealedSecret;

    @Column(name = "last_step")
    long lastStep;

    TotpEntity() {}
}
