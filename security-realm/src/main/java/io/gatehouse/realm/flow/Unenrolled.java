package io.gatehouse.realm.flow;

/** What happens to a user who does not have a second factor yet. */
public enum Unenrolled {
    ENROL,
    DENY,
    SKIP
}
