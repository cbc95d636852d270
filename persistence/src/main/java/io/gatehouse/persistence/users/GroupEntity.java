package io.gatehouse.persistence.users;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

/** A group of users. */
@Entity(name = "AccessGroup")
@Table(name = "access_group")
public final class GroupEntity {
    @Id
    @Column(name = "group_id")
    String name;

    GroupEntity() {}
}
