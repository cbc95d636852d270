package io.gatehouse.ejb.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.Secrets;
import jakarta.servlet.http.HttpServletRequest;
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

    public static String headerFor(String clientAddress) {
        return SECRET + clientAddress;
    }

    private static Optional<String> clientAddress(@Nullable String header) {
        return Optional.ofNullable(header)
                .filter(value -> value.length() > SECRET.length()
                        && MessageDigest.isEqual(
                                SECRET.getBytes(UTF_8),
                                value.substring(0, SECRET.length()).getBytes(UTF_8)))
                .map(value -> value.substring(SECRET.length()));
    }

    /** The caller, whichever listener has brought the request. */
    public static String addressOf(HttpServletRequest request) {
        return clientAddress(request.getHeader(HEADER)).orElseGet(request::getRemoteAddr);
    }

    /** Whether it has come through the admin port, be that the gateway's own or the container's. */
    public static boolean isFromAdminPort(HttpServletRequest request, int adminPort) {
        return clientAddress(request.getHeader(HEADER)).isPresent()
                || (request.getLocalPort() == adminPort && request.isSecure());
    }
}
