package io.gatehouse.ejb.admin;

import static java.util.Objects.requireNonNullElse;

/** Tells the beans where the current request came from, which the container does not pass on. */
public final class CallerAddress {
    private static final ThreadLocal<String> CURRENT = new ThreadLocal<>();

    private CallerAddress() {}

    public static void set(String address) {
        CURRENT.set(address);
    }

    public static void clear() {
        CURRENT.remove();
    }

    public static String current() {
        return requireNonNullElse(CURRENT.get(), "");
    }
}
