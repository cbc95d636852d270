package io.gatehouse.persistence.session;

/** In seconds: how long a session may be unused, and how long it may last at all. */
public record Timeouts(long inactive, long lifetime) {}
