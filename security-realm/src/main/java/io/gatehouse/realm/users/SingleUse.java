package io.gatehouse.realm.users;

import java.time.Instant;

/** Lets something count once, across all nodes. */
@FunctionalInterface
public interface SingleUse {
    /** It is remembered {@code until} a time at which it is refused anyway. */
    boolean isFirstUse(String id, Instant until);
}
