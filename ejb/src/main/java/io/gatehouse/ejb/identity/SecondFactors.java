package io.gatehouse.ejb.identity;

import io.gatehouse.ejb.StoredTotpSecrets;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.SecondFactorStep;
import io.gatehouse.realm.flow.Unenrolled;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.totp.TotpStep;
import io.gatehouse.realm.users.Throttle;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The authenticators and passkeys of one user directory, and the steps that ask for them.
 *
 * @param orphans whether a realm that is gone has left a second factor for a name
 */
public record SecondFactors(
        TotpStore authenticators, StoredPasskeys passkeys, Throttle throttle, Predicate<String> orphans) {
    private static final LoginStep NEVER = Alternatives.passedIf(context -> false);

    public static SecondFactors of(
            GatewayDatabase database, SealingKey key, String directory, Throttle throttle, Predicate<String> orphans) {
        return new SecondFactors(
                database.secondFactors(key, directory),
                new StoredPasskeys(database.pool(), key, directory),
                throttle,
                orphans);
    }

    public boolean hasAuthenticator(String user) {
        return authenticators.secret(user).isPresent();
    }

    public boolean hasPasskey(String user) {
        return !passkeys.of(user).isEmpty();
    }

    public boolean hasAny(String user) {
        return hasAuthenticator(user) || hasPasskey(user);
    }

    /** {@code besidePasskey} says that a passkey is an alternative, which its owner must then show rather than skip both. */
    public LoginStep totp(String issuer, Unenrolled unenrolled, boolean besidePasskey) {
        return new SecondFactorStep(
                new TotpStep(
                        new StoredTotpSecrets(authenticators, orphans),
                        throttle,
                        issuer,
                        unenrolled,
                        Clock.systemUTC()),
                this::hasAuthenticator,
                user -> (unenrolled == Unenrolled.ENROL || besidePasskey) && hasPasskey(user),
                besidePasskey
                        ? NEVER
                        : context -> passkey(Unenrolled.DENY, true).run(context));
    }

    /** As the first proof of a flow. */
    public LoginStep passkeyAlone(Predicate<String> mayEnter) {
        return new SecondFactorStep(
                new PasskeyStep(passkeys, true, Unenrolled.DENY, mayEnter), this::hasPasskey, user -> false, NEVER);
    }

    public LoginStep passkey(Unenrolled unenrolled, boolean besideTotp) {
        return new SecondFactorStep(
                new PasskeyStep(passkeys, false, unenrolled, user -> false),
                this::hasPasskey,
                user -> orphans.test(user)
                        || ((unenrolled == Unenrolled.ENROL || besideTotp) && hasAuthenticator(user)),
                besideTotp ? NEVER : context -> totp("", Unenrolled.DENY, true).run(context));
    }

    /** A stage that asks for whichever the user owns, unless the flow has seen one. */
    public List<Flow.Step> whicheverIsOwned(Unenrolled withoutAny) {
        LoginStep shown = Alternatives.passedIf(context -> context.notes().containsKey(SecondFactorStep.SHOWN_NOTE));
        return Stream.of(shown, passkey(Unenrolled.DENY, true), totp("Gatehouse", withoutAny, true))
                .map(step -> new Flow.Step(step, Map.of()))
                .toList();
    }
}
