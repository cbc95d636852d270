package io.gatehouse.persistence.users;

import io.gatehouse.persistence.database.ConfEntity;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Entities;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.hibernate.StatelessSession;

/** Manages the users and groups of the gateway's own realm. Methods return false if there is no such user. */
public final class UserStore {
    public static final String ADMIN = "admin";

    public record User(String name, List<String> groups, boolean disabled) {}

    private final Entities entities;

    public UserStore(Entities entities) {
        this.entities = entities;
    }

    /** False if the name is taken. */
    public boolean add(String name, String passwordHash, Collection<String> groups) {
        return entities.unlessConflict(session -> insert(session, name, passwordHash, groups));
    }

    /** Makes the first administrator once in a database's life, so that one who was removed stays removed. */
    public boolean addFirstAdmin(String passwordHash) {
        return entities.unlessConflict(session -> {
            session.insert(new ConfEntity("gatehouse", "FIRST_ADMIN", "done"));
            return session.get(UserEntity.class, ADMIN) == null && insert(session, ADMIN, passwordHash, List.of(ADMIN));
        });
    }

    /** Answers without starting Hibernate, which a normal start then never needs here. */
    public static boolean hasHadFirstAdmin(DatabaseAddress address) throws SQLException {
        try (Connection connection = address.dataSource().getConnection();
                Statement statement = connection.createStatement();
                ResultSet row = statement.executeQuery(
                        "SELECT 1 FROM conf WHERE cachename = 'gatehouse' AND parameter = 'FIRST_ADMIN'")) {
            return row.next();
        }
    }

    private static boolean insert(
            StatelessSession session, String name, String passwordHash, Collection<String> groups) {
        session.insert(new UserEntity(name, passwordHash));
        for (String group : new TreeSet<>(groups)) {
            session.createMutationQuery("insert into AccessGroup (name) values (:name) on conflict do nothing")
                    .setParameter("name", group)
                    .executeUpdate();
            session.insert(new MembershipEntity(group, name));
        }
        return true;
    }

    public List<User> list() {
        return entities.read(session -> {
            Map<String, List<String>> groups =
                    session
                            .createSelectionQuery("from Membership order by groupName", MembershipEntity.class)
                            .list()
                            .stream()
                            .collect(Collectors.groupingBy(
                                    row -> row.userName,
                                    Collectors.mapping(row -> row.groupName, Collectors.toList())));
            return session.createSelectionQuery("from Account order by name", UserEntity.class).list().stream()
                    .map(row -> new User(row.name, groups.getOrDefault(row.name, List.of()), row.disabled))
                    .toList();
        });
    }

    public boolean exists(String name) {
        return entities.read(session -> session.get(UserEntity.class, name) != null);
    }

    /** Also ends the user's sessions, since whoever knew the old password may hold one. */
    public boolean setPassword(String name, String passwordHash) {
        return entities.inTransaction(
                session -> session.createMutationQuery("update Account set passwordHash = :hash where name = :name")
                                        .setParameter("name", name)
                                        .setParameter("hash", passwordHash)
                                        .executeUpdate()
                                > 0
                        && session.createNativeQuery("SELECT gatehouse_revoke(:name)", Boolean.class)
                                .setParameter("name", name)
                                .getSingleResult());
    }

    public boolean setDisabled(String name, boolean disabled) {
        return entities.change(
                "update Account set disabled = :value where name = :name", Map.of("name", name, "value", disabled));
    }

    public boolean remove(String name) {
        return entities.change("delete from Account where name = :name", Map.of("name", name));
    }
}
