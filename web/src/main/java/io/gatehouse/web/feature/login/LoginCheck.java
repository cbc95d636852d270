package io.gatehouse.web.feature.login;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.feature.login.realm.Realm;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Decides what a stored login is still good for. */
final class LoginCheck {
    private static final long UNLIMITED = Long.MAX_VALUE;
    private static final long INVALIDATE = -1;

    static final Parameter<Duration> REAUTH = Parameter.of(
                    "ReauthInterval",
                    ValueTypes.seconds(0, 400_000_000),
                    "After this much idle time the user must unlock the login; 0 leaves it to the realm.")
            .byDefault("0");
    private static final Parameter<Duration> TOLERANCE = Parameter.of(
                    "SecTokenTolerance",
                    ValueTypes.seconds(0, 86_400),
                    "How far ahead the clock of the node that signed the token may be.")
            .byDefault("120");
    private static final Parameter<Boolean> CHECK_REALM = Parameter.of(
                    "CheckSecTokenRealm", BOOLEAN, "Refuses a login of another realm that shares the StateKey.")
            .byDefault("true");
    static final Parameter<Logouts.Manner> ON_EXPIRY = Parameter.of(
                    "SectokenExpireStrategy",
                    ValueTypes.choice(Logouts.Manner.class),
                    "When the token expires: end the session and ask for a login, or show the logout page.")
            .byDefault("kill");
    private static final Parameter<Long> EXTERNAL_REAUTH = Parameter.of(
                    "ExternalAction.reauth",
                    ValueTypes.matching(
                                    "setting: invalidate, unlimited or a number", "(?i)invalidate|unlimited|\\d{1,9}")
                            .map(text -> text.matches("\\d+")
                                    ? Long.parseLong(text)
                                    : text.equalsIgnoreCase("unlimited") ? UNLIMITED : INVALIDATE),
                    "When another filter asks for it: end the session, always unlock again, or do so only this often.")
            .byDefault("unlimited");
    static final List<Parameter<?>> PARAMETERS = List.of(REAUTH, TOLERANCE, CHECK_REALM, ON_EXPIRY, EXTERNAL_REAUTH);

    enum Standing {
        GOOD,
        /** The login must go, and the user log in again. */
        VOID,
        /** So must the whole session. */
        SESSION_VOID,
        EXPIRED,
        /** Another filter wants the user to prove themselves again. */
        CHALLENGED
    }

    private final Settings settings;

    LoginCheck(Settings settings) {
        this.settings = settings;
    }

    /** {@code ownRealm} is the one that made the login, if it still exists. */
    Standing of(LoginContext context, Login login, Optional<Realm> ownRealm) {
        if (settings.get(CHECK_REALM)
                && !login.text(Login.REALM).equals(context.realm().name())) {
            throw new Refusal(403, "You are logged in to another realm. Log out there first.");
        }
        boolean expired = context.now() >= login.number(Login.EXPIRES_AT);
        // The signer of an expired token may be retired by now.
        if (ownRealm.isEmpty() || !(expired || ownRealm.get().assemblers().trusts(login.text(Login.SIGNER)))) {
            return Standing.VOID;
        }
        if (ownRealm.get().isRevoked(login.principal(), login.number(Login.GENERATION))) {
            return Standing.SESSION_VOID;
        }
        if (login.number(Login.SIGNED_AT)
                > context.now() + settings.get(TOLERANCE).toSeconds()) {
            throw new Refusal(403, "Your token was signed in the future: the gateway's clocks disagree.");
        }
        if (expired) {
            return Standing.EXPIRED;
        }
        if (context.exchange().get(Reauthentication.class).isEmpty()) {
            return Standing.GOOD;
        }
        long allowed = settings.get(EXTERNAL_REAUTH);
        return allowed == INVALIDATE
                ? Standing.SESSION_VOID
                : login.number(Login.REAUTHENTICATIONS) < allowed ? Standing.CHALLENGED : Standing.GOOD;
    }

    long lockInterval(Login login) {
        return settings.get(REAUTH).isZero()
                ? login.number(Login.REAUTH_INTERVAL)
                : settings.get(REAUTH).toSeconds();
    }
}
