package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Dialog.Element;
import io.gatehouse.realm.flow.Dialog.Kind;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.password.StoredPasswords;
import io.gatehouse.realm.users.JdbcRealm;
import java.util.Optional;

/** Lets a known user replace their password, given the current one. */
public record ChangePasswordStep(JdbcRealm users, int minLength) implements LoginStep {
    private static final Dialog DIALOG = Dialog.of(
            "AuthPwChangeDialog",
            "title.changepassword",
            Element.of(Kind.PW_TEXT, PasswordStep.PASSWORD_FIELD, "label.currentPassword"),
            Element.of(Kind.PW_TEXT, "isiwebnewpw1", "label.newPassword"),
            Element.of(Kind.PW_TEXT, "isiwebnewpw2", "label.repeatPassword"),
            Element.of(Kind.SUBMIT, "submit", "button.changePassword"));

    @Override
    public Outcome run(StepContext context) {
        if (context.user().isEmpty() || !users.isWritable()) {
            return new Outcome.Denied("error.cannotChange");
        }
        Optional<String> wanted = context.input("isiwebnewpw1");
        if (wanted.isEmpty()) {
            return new Outcome.Missing(DIALOG);
        }
        if (!wanted.equals(context.input("isiwebnewpw2"))) {
            return new Outcome.Ask(DIALOG.withError("error.mismatch"));
        }
        if (wanted.get().length() < minLength || wanted.get().length() > StoredPasswords.MAX_LENGTH) {
            return new Outcome.Ask(
                    DIALOG.preceded(new Element(Kind.ERROR, "lasterror", "error.length", String.valueOf(minLength))));
        }
        String user = context.user().get();
        Outcome outcome = Verdicts.of(
                users.verify(user, context.input(PasswordStep.PASSWORD_FIELD).orElse(""), context.clientNetwork()),
                context,
                DIALOG,
                "error.password");
        return outcome instanceof Outcome.Passed && !users.changePassword(user, wanted.get())
                ? new Outcome.Denied("error.cannotChange")
                : outcome;
    }
}
