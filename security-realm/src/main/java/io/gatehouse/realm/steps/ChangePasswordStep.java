package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Dialog.Element;
import io.gatehouse.realm.flow.Dialog.Kind;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.users.Users;
import java.util.Optional;
import java.util.function.Function;

/** Lets a known user replace their password, given the current one. */
public record ChangePasswordStep(Users users, int minLength) implements LoginStep {
    private static final Dialog DIALOG = Dialog.of(
            "AuthPwChangeDialog",
            "title.changepassword",
            Element.of(Kind.PW_TEXT, PasswordStep.PASSWORD_FIELD, "label.currentPassword"),
            Element.of(Kind.PW_TEXT, "isiwebnewpw1", "label.newPassword"),
            Element.of(Kind.PW_TEXT, "isiwebnewpw2", "label.repeatPassword"),
            Element.of(Kind.SUBMIT, "submit", "button.changePassword"));

    @Override
    public Outcome run(StepContext context) {
        if (context.user().filter(user -> !OutsideIdentity.isId(user)).isEmpty() || !users.isWritable()) {
            return new Outcome.Denied("error.cannotChange");
        }
        String user = context.user().get();
        return withNewPassword(context, DIALOG, minLength, wanted -> {
            Outcome outcome = Verdicts.of(
                    users.verify(
                            user, context.input(PasswordStep.PASSWORD_FIELD).orElse(""), context.clientNetwork()),
                    context,
                    DIALOG,
                    "error.password");
            return outcome instanceof Outcome.Passed && !users.changePassword(user, wanted)
                    ? new Outcome.Denied("error.cannotChange")
                    : outcome;
        });
    }

    /** Shows the dialog until an allowed password has been typed twice, and then hands that to {@code change}. */
    public static Outcome withNewPassword(
            StepContext context, Dialog dialog, int minLength, Function<String, Outcome> change) {
        Optional<String> wanted = context.input("isiwebnewpw1");
        if (wanted.isEmpty()) {
            return new Outcome.Missing(dialog);
        }
        if (!wanted.equals(context.input("isiwebnewpw2"))) {
            return new Outcome.Ask(dialog.withError("error.mismatch"));
        }
        if (!PasswordPolicy.allows(wanted.get(), minLength)) {
            return new Outcome.Ask(
                    dialog.preceded(new Element(Kind.ERROR, "lasterror", "error.length", String.valueOf(minLength))));
        }
        return change.apply(wanted.get());
    }
}
