package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.identity.StoredPasskeys;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.flow.SecondFactorStep;
import io.gatehouse.realm.passkey.Passkey;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.totp.TotpStep;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.EJB;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What everybody in the console may do to their own account, given their password. */
@Stateless
@TransactionManagement(TransactionManagementType.BEAN)
@RolesAllowed({AdminBean.ADMIN, AdminBean.AUDITOR})
public class OwnAccount extends AdminBean {

    @EJB
    ConsoleLogin login;

    /** Ends all of the caller's sessions. */
    public void changePassword(String current, String wanted) {
        confirm(current);
        database().users().setPassword(caller(), UserAdmin.hash(wanted));
        audit("Changed their own password", caller(), "");
    }

    public boolean hasAuthenticator() {
        return login.admitted(caller())
                .filter(UserDirectory.Account::hasAuthenticator)
                .isPresent();
    }

    public List<Passkey> passkeys() {
        return StoredPasskeys.in(database(), TotpStore.OWN_USERS).of(caller());
    }

    /** The options for showing a passkey; empty if the caller has none for this host. */
    public String passkeyRequest(String origin) {
        Passkeys passkeys = login.passkeys(origin);
        return passkeys.usableBy(caller()).isEmpty() ? "" : passkeys.requestOptions(Optional.of(caller()), false);
    }

    /** Somebody has just shown their password and second factor. Only this bean makes one. */
    public static final class Proof {
        private final String user;
        private final Instant end = Instant.now().plusSeconds(600);

        private Proof(String user) {
            this.user = user;
        }
    }

    /** {@code inputs} are those of the login's forms. */
    public Proof prove(Map<String, String> inputs) {
        requireOwnUser();
        if (!login.isProvedBy(caller(), inputs, CallerAddress.current())) {
            throw new InvalidValueException(
                    "Your password or your second factor is wrong, or there have been too many attempts.");
        }
        return new Proof(caller());
    }

    private void require(Proof proof) {
        if (!proof.user.equals(caller()) || Instant.now().isAfter(proof.end)) {
            throw new InvalidValueException("Please load the page again, and confirm who you are.");
        }
    }

    public String passkeyCreation(String origin) {
        return login.passkeys(origin).creationOptions(caller(), caller());
    }

    public void addPasskey(Proof proof, String origin, String name, String answer) {
        require(proof);
        if (!login.passkeys(origin).register(caller(), name, answer)) {
            throw new InvalidValueException(
                    "The passkey was not accepted. You can have " + Passkeys.MOST_PER_USER + ".");
        }
        audit("Added a passkey", caller(), name);
    }

    public void removePasskey(Proof proof, String id) {
        require(proof);
        if (StoredPasskeys.in(database(), TotpStore.OWN_USERS).remove(caller(), id)) {
            audit("Removed a passkey", caller(), "");
        }
    }

    public Flow.Result beginEnrolment(Proof proof) {
        require(proof);
        if (hasAuthenticator()) {
            throw new InvalidValueException("You have an authenticator already.");
        }
        return login.enrol(
                new Progress(0, Optional.of(caller()), Map.of(SecondFactorStep.SHOWN_NOTE, "true"), Map.of()),
                Map.of(),
                CallerAddress.current());
    }

    public Flow.Result finishEnrolment(Progress begun, String code) {
        Flow.Result result = login.enrol(
                new Progress(0, Optional.of(caller()), begun.notes(), Map.of()),
                Map.of(TotpStep.CODE_FIELD, code),
                CallerAddress.current());
        if (Verdicts.errorOf(result.outcome()).isPresent()) {
            throw new InvalidValueException("That code is wrong. Check the time on your device, and try the next one.");
        }
        audit("Set up an authenticator", caller(), "");
        return result;
    }

    private void requireOwnUser() {
        if (ConsoleProviders.isFromProvider(caller())) {
            throw new InvalidValueException("You are logged in through a provider, which keeps your password.");
        }
    }

    private void confirm(String password) {
        requireOwnUser();
        if (!login.isPasswordOf(caller(), password, CallerAddress.current())) {
            throw new InvalidValueException("Your current password is wrong, or there have been too many attempts.");
        }
    }
}
