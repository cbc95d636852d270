package io.gatehouse.realm.users;

/** The only place to which secrets may go without TLS. */
public final class Loopback {
    private Loopback() {}

    /** Decided by the name alone, since DNS could say otherwise later. */
    public static boolean isNamedBy(String host) {
        return host.matches("(?i)localhost|127(\\.\\d{1,3}){3}|\\[?::1]?");
    }
}
