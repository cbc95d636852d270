package io.gatehouse.realm.users;

import java.util.Optional;

/** The people of a realm who log in with a password. Any method may throw {@link SourceUnavailableException}. */
public interface Users {
    /** Nothing for a user who is unknown or may not log in. */
    Optional<User> find(String name);

    /** May throw {@link io.gatehouse.realm.password.HashingGate.BusyException}. */
    Verification verify(String typedName, String password, String address);

    Throttle throttle();

    default boolean isWritable() {
        return false;
    }

    /** False if it could not be changed. */
    default boolean changePassword(String name, String password) {
        return false;
    }
}
