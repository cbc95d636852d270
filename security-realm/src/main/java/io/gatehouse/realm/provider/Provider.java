package io.gatehouse.realm.provider;

import io.gatehouse.realm.flow.OutsideIdentity;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Where a browser is sent to log in. Any method may throw {@link RejectedException} or {@link SourceUnavailableException}. */
public interface Provider {
    String name();

    /** For the login page. */
    String label();

    /** The gateway's name at the provider. */
    String clientId();

    ClaimMapping mapping();

    boolean isIssuer(String named);

    /** Where to send the browser. {@code acr} are the ways of logging in that would do; empty for any. */
    String loginUrl(Authorization attempt, String state, List<String> acr);

    /** {@code answer} has the parameters with which the browser has come back. */
    Grant redeem(Authorization attempt, Map<String, String> answer);

    /** What is granted now. The old grant may be used up afterwards, so the result must be kept. */
    Grant refresh(Grant old);

    /** Nothing if the provider has no logout. */
    Optional<String> logoutUrl(Grant grant, String returnTo, String state);

    /** Tries what can be tried without a person, and says what was found. */
    String probe();

    default OutsideIdentity identify(Grant grant) {
        return mapping().identify(name(), grant.claims());
    }

    /** Whose logins a provider has ended. {@code before} is in seconds since 1970. */
    record Logout(String issuer, Optional<String> user, Optional<String> sessionId, long before) {}
}
