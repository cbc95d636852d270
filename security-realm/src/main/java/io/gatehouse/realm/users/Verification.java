package io.gatehouse.realm.users;

import java.time.Duration;

/** The result of checking a secret. It does not tell an unknown user from a wrong secret or a disabled account. */
public sealed interface Verification {

    record Accepted(User user) implements Verification {}

    record Rejected() implements Verification {}

    /** Nothing was checked: there have been too many failures. */
    record Throttled(Duration retryAfter) implements Verification {}

    /** The stored hash is beyond the gateway's limits, so the secret may well be right. The log says more. */
    record Uncheckable() implements Verification {}
}
