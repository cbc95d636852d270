package io.gatehouse.admin.access;

import static java.util.Objects.requireNonNull;

import io.gatehouse.admin.frame.Browser;
import io.gatehouse.admin.frame.Page;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.OwnAccount;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.passkey.Passkey;
import io.gatehouse.realm.passkey.PasskeyStep;
import io.gatehouse.realm.steps.PasswordStep;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.realm.totp.TotpStep;
import jakarta.ejb.EJB;
import jakarta.faces.view.ViewScoped;
import jakarta.inject.Named;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The caller's own password, authenticator and passkeys. */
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
    private OwnAccount.@Nullable Proof proof;
    private String passkeyName = "";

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

    public void prove() {
        String answer = Browser.parameter(PasskeyStep.ANSWER_FIELD);
        proof = account.prove(Map.of(
                PasswordStep.PASSWORD_FIELD,
                password,
                PasskeyStep.ORIGIN,
                origin(),
                answer.isEmpty() ? TotpStep.CODE_FIELD : PasskeyStep.ANSWER_FIELD,
                answer.isEmpty() ? code : answer));
        code = "";
    }

    public boolean isProved() {
        return proof != null;
    }

    public void beginEnrolment() {
        show(account.beginEnrolment(requireProof()));
    }

    private OwnAccount.Proof requireProof() {
        return Optional.ofNullable(proof)
                .orElseThrow(() -> new InvalidValueException("Please confirm who you are first."));
    }

    public List<Passkey> getPasskeys() {
        return account.passkeys();
    }

    public String getRequestOptions() {
        return account.passkeyRequest(origin());
    }

    public String getCreationOptions() {
        return account.passkeyCreation(origin());
    }

    public void addPasskey() {
        account.addPasskey(requireProof(), origin(), passkeyName, Browser.parameter(PasskeyStep.ANSWER_FIELD));
        done("The passkey is added.");
    }

    public void removePasskey(String id) {
        account.removePasskey(requireProof(), id);
        done("The passkey is removed.");
    }

    private static String origin() {
        return Browser.origin(Browser.request());
    }

    public String getPasskeyName() {
        return passkeyName;
    }

    public void setPasskeyName(String passkeyName) {
        this.passkeyName = passkeyName;
    }

    public void finishEnrolment() {
        show(account.finishEnrolment(requireNonNull(enrolment), code));
    }

    private void show(Flow.Result result) {
        enrolment = result.progress();
        secondFactor = SecondFactor.of(Verdicts.dialogOf(result.outcome()));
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
