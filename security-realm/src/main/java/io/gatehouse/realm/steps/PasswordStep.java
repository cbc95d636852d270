package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Dialog.Element;
import io.gatehouse.realm.flow.Dialog.Kind;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.Users;
import java.util.Optional;

/** The password form. Where the user is known already, it asks for the password alone. */
public record PasswordStep(Users users) implements LoginStep {
    public static final String USER_FIELD = "isiwebuserid";
    public static final String PASSWORD_FIELD = "isiwebpasswd";

    @Override
    public Outcome run(StepContext context) {
        if (context.user().filter(OutsideIdentity::isId).isPresent()) {
            return new Outcome.Missing(Alternatives.NOT_FOR_THIS_USER);
        }
        String name = context.user().or(() -> context.input(USER_FIELD)).orElse("");
        Dialog dialog = Dialog.of(
                "AuthUidPwDialog",
                "title." + context.method(),
                context.user().isPresent()
                        ? new Element(Kind.INFO, "user", "info.confirmUser", name)
                        : new Element(
                                Kind.TEXT, USER_FIELD, "label.user", name.substring(0, Math.min(name.length(), 255))),
                Element.of(Kind.PW_TEXT, PASSWORD_FIELD, "label.password"),
                Element.of(Kind.SUBMIT, "submit", context.user().isPresent() ? "button.continue" : "button.login"));
        Optional<String> password = context.input(PASSWORD_FIELD);
        if (password.isEmpty() && context.input(USER_FIELD).isEmpty()) {
            return new Outcome.Missing(dialog);
        }
        return Verdicts.of(
                users.verify(name, password.orElse(""), context.clientNetwork()),
                context,
                dialog,
                context.user().isPresent() ? "error.password" : "error.credentials");
    }
}
