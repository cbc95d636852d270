package io.gatehouse.persistence.session;

import java.util.Set;

/** What became of a change. */
public sealed interface WriteResult {

    /** The session is over, and stays so. */
    record Ended() implements WriteResult {}

    /** {@code lost} names the attributes that kept a newer value. */
    record Applied(Set<String> lost) implements WriteResult {}
}
