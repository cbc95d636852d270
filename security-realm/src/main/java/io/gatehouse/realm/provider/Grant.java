package io.gatehouse.realm.provider;

import java.util.Map;
import java.util.Optional;

/**
 * What a provider has given for one login. Times are seconds since 1970.
 *
 * @param refreshToken empty if there is none; from a SAML provider, so are the other two
 * @param dueAt when to ask the provider again
 */
public record Grant(
        Claims claims, String idToken, String accessToken, String refreshToken, long expiresAt, long dueAt) {
    private static final int FORMAT = 1;

    public static Grant decode(String json) {
        Claims stored = Claims.parse(json)
                .filter(parsed -> parsed.number("v").equals(Optional.of((long) FORMAT)))
                .orElseThrow(() -> new IllegalStateException("A provider's tokens were stored by a later release."));
        return new Grant(
                stored.text("claims").flatMap(Claims::parse).orElseThrow(),
                stored.text("id").orElse(""),
                stored.text("access").orElse(""),
                stored.text("refresh").orElse(""),
                stored.number("expires").orElseThrow(),
                stored.number("due").orElseThrow());
    }

    public String encode() {
        return new Claims(Map.of(
                        "v",
                        FORMAT,
                        "claims",
                        claims.json(),
                        "id",
                        idToken,
                        "access",
                        accessToken,
                        "refresh",
                        refreshToken,
                        "expires",
                        expiresAt,
                        "due",
                        dueAt))
                .json();
    }

    public Grant withDueAt(long time) {
        return new Grant(claims, idToken, accessToken, refreshToken, expiresAt, time);
    }

    public String issuer() {
        return claims.text("iss").orElseThrow();
    }

    /** The provider's own session; empty if it names none. */
    public String sessionId() {
        return claims.text("sid").orElse("");
    }

    @Override
    public String toString() {
        return "a provider's tokens";
    }
}
