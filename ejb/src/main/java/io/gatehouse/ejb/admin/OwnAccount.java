package io.gatehouse.ejb.admin;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.totp.TotpStep;
import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.EJB;
import jakarta.ejb.Stateless;
import jakarta.ejb.TransactionManagement;
import jakarta.ejb.TransactionManagementType;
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

    public Flow.Result beginEnrolment(String password) {
        confirm(password);
        if (hasAuthenticator()) {
            throw new InvalidValueException("You have an authenticator already.");
        }
        return login.enrol(Progress.start(Optional.of(caller())), Map.of(), CallerAddress.current());
    }

    public Flow.Result finishEnrolment(Progress begun, String code) {
        Flow.Result result = login.enrol(
                new Progress(0, Optional.of(caller()), begun.notes(), Map.of()),
                Map.of(TotpStep.CODE_FIELD, code),
                CallerAddress.current());
        if (login.errorOf(result.outcome()).isPresent()) {
            throw new InvalidValueException("That code is wrong. Check the time on your device, and try the next one.");
        }
        audit("Set up an authenticator", caller(), "");
        return result;
    }

    private void confirm(String password) {
        if (ConsoleProviders.isFromProvider(caller())) {
            throw new InvalidValueException("You are logged in through a provider, which keeps your password.");
        }
        if (!login.isPasswordOf(caller(), password, CallerAddress.current())) {
            throw new InvalidValueException("Your current password is wrong, or there have been too many attempts.");
        }
    }
}
