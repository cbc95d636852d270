package io.gatehouse.persistence.users;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A person who can log in. */
@Entity(name = "Account")
@Table(name = "user_account")
public final class UserEntity {
    @Id
    @Column(name = "user_id")
    String name;

    @Column(name = "password")
    String passwordHash;

    boolean disabled;

    UserEntity() {}

    UserEntity(String name, String passwordHash) {
        this.name = name;
        this.passwordHash = passwordHash;
    }
}
