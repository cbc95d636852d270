package io.gatehouse.admin.access;

import static java.util.Objects.requireNonNull;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.OwnAccount;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.Progress;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import org.jspecify.annotations.Nullable;

/** The caller's own password and authenticator. */
@Named
@ViewScoped
public class AccountPage extends Page {
    @EJB
    OwnAccount account;

    private String current = "";
    private String password = "";
    private String wanted = "";
    private String repeated = "";
    private String code = "";
    private @Nullable SecondFactor secondFactor;
    private @Nullable Progress enrolment;

    public boolean isEnrolled() {
        return account.hasAuthenticator();
    }

    public void changePassword() {
        if (!wanted.equals(repeated)) {
            throw new InvalidValueException("The two new passwords differ.");
        }
        account.changePassword(current, wanted);
        Browser.goTo("login.xhtml?note=changed");
    }

    public void beginEnrolment() {
        show(account.beginEnrolment(password));
    }

    public void finishEnrolment() {
        show(account.finishEnrolment(requireNonNull(enrolment), code));
    }

    private void show(Flow.Result result) {
        enrolment = result.progress();
        secondFactor = SecondFactor.of(
                result.outcome() instanceof Outcome.Ask ask
                        ? ask.dialog()
                        : ((Outcome.Missing) result.outcome()).dialog());
    }

    public String getCurrent() {
        return current;
    }

    public void setCurrent(String current) {
        this.current = current;
    }

    public String getPassword() {
        return password;
    }

    public void setPassword(String password) {
        this.password = password;
    }

    public String getWanted() {
        return wanted;
    }

    public void setWanted(String wanted) {
        this.wanted = wanted;
    }

    public String getRepeated() {
        return repeated;
    }

    public void setRepeated(String repeated) {
        this.repeated = repeated;
    }

    public String getCode() {
        return code;
    }

    public void setCode(String code) {
        this.code = code;
    }

    public @Nullable SecondFactor getSecondFactor() {
        return secondFactor;
    }
}
