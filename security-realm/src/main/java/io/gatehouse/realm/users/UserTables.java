package io.gatehouse.realm.users;

import java.util.Optional;
import java.util.stream.Stream;

/** The tables and columns of a user database. {@code groupUser} is the user's name in the group table. */
public record UserTables(
        String users,
        String name,
        String password,
        Optional<String> disabled,
        String groups,
        String groupUser,
        String groupName) {
    public static final String IDENTIFIER = "[A-Za-z_]\\w{0,62}(\\.[A-Za-z_]\\w{0,62})?";
    public static final UserTables OWN = new UserTables(
            "user_account", "user_id", "password", Optional.of("disabled"), "user_group", "user_id", "group_id");

    /** The names go into SQL as they are, so nothing but identifiers is taken. */
    public UserTables {
        Stream.concat(Stream.of(users, name, password, groups, groupUser, groupName), disabled.stream())
                .filter(given -> !given.matches(IDENTIFIER))
                .forEach(given -> {
                    throw new IllegalArgumentException("'" + given + "' is not the name of a table or column.");
                });
    }
}
