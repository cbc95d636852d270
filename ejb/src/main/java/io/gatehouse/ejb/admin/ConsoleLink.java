package io.gatehouse.ejb.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.Secrets;
import java.security.MessageDigest;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How the gateway's own admin port tells the console who is calling. Both are in one EAR, so they share a secret that no
 * other process on the machine knows.
 */
public final class ConsoleLink {
    public static final String HEADER = "X-Gatehouse-Console";
    private static final String SECRET = Secrets.randomText(24) + " ";

    private ConsoleLink() {}

    public static String headerFor(String clientAddress) { return SECRET + clientAddress; }

    /** Nothing unless the request has come through the admin port. */
    public static Optional<String> clientAddress(@Nullable String header) {
        return Optional.ofNullable(header).filter(value -> value.length() > SECRET.length()
                && MessageDigest.isEqual(SECRET.getBytes(UTF_8), value.substring(0, SECRET.length()).getBytes(UTF_8))).map(value -> value.substring(SECRET.length()));
    }
}
