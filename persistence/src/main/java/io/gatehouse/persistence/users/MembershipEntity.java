package io.gatehouse.persistence.users;

import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.IdClass;
import jakarta.persistence.Table;

/** One user in one group. */
@Entity(name = "Membership")
@Table(name = "user_group")
@IdClass(MembershipEntity.Key.class)
public final class MembershipEntity {
    public record Key(String groupName, String userName) {}

    @Id
    @Column(name = "group_id")
    String groupName;

    @Id
    @Column(name = "user_id")
    String userName;

    MembershipEntity() {}

    MembershipEntity(String groupName, String userName) {
        this.groupName = groupName;
        this.userName = userName;
    }
}
