package io.gatehouse.realm.passkey;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Dialog.Element;
import io.gatehouse.realm.flow.Dialog.Kind;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.flow.Unenrolled;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * A passkey. Where it is not {@code alone}, a known user without one can make one.
 *
 * @param alone whether it is the first proof of its flow
 * @param mayEnter whether a user whom only the passkey names may log in
 */
public record PasskeyStep(PasskeyStore store, boolean alone, Unenrolled unenrolled, Predicate<String> mayEnter)
        implements Alternatives.Offering {
    public static final String ANSWER_FIELD = "isiwebpasskey";
    public static final String NAME_FIELD = "isiwebpasskeyname";

    /** Has the login filter lead to the account page, by way of a fresh proof. */
    private static final String ADD_ONE = "?isiwebaccount=ADD_PASSKEY";

    /** The property that says where the page is. */
    public static final String ORIGIN = "connection.Origin";

    @Override
    public Outcome run(StepContext context) {
        Passkeys passkeys = Passkeys.at(store, context.property(ORIGIN).orElseThrow());
        Optional<String> user = context.user();
        if (user.isEmpty() || !passkeys.usableBy(user.get()).isEmpty()) {
            return verify(context, passkeys);
        }
        if (alone || !store.of(user.get()).isEmpty()) {
            return new Outcome.Missing(Alternatives.NOT_FOR_THIS_USER);
        }
        return switch (unenrolled) {
            // A step-up rests on the session alone, which an application's script could use.
            case ENROL ->
                context.method().equals("stepup")
                        ? new Outcome.Missing(Dialog.of(
                                Alternatives.PASSKEY,
                                "title.stepup",
                                new Element(Kind.LINK, "addPasskey", "title.addPasskey", ADD_ONE)))
                        : enrol(context, passkeys);
            case DENY -> new Outcome.Missing(Alternatives.NOT_FOR_THIS_USER);
            case SKIP -> new Outcome.Passed();
        };
    }

    private Outcome verify(StepContext context, Passkeys passkeys) {
        boolean first = alone || context.user().isEmpty();
        Optional<String> answer = context.input(ANSWER_FIELD);
        if (answer.flatMap(given -> passkeys.verify(context.user(), first, given))
                .filter(name -> context.user().isPresent() || mayEnter.test(name))
                .filter(context::identify)
                .isPresent()) {
            return new Outcome.Passed();
        }
        Dialog dialog = button(context, passkeys);
        // Missing, so that the other ways of logging in stay on the page.
        return new Outcome.Missing(answer.isPresent() ? dialog.withError("error.passkey") : dialog);
    }

    private Dialog button(StepContext context, Passkeys passkeys) {
        boolean unknown = context.user().isEmpty();
        return Dialog.of(
                Alternatives.PASSKEY,
                unknown ? "title." + context.method() : "title.stepup",
                new Element(
                        Kind.SUBMIT,
                        Alternatives.PASSKEY_BUTTON,
                        unknown ? "button.passkeyLogin" : "button.passkey",
                        passkeys.requestOptions(context.user(), alone || unknown)));
    }

    @Override
    public Optional<Dialog> offer(StepContext context) {
        Passkeys passkeys = Passkeys.at(store, context.property(ORIGIN).orElseThrow());
        return context.user().map(passkeys::usableBy).filter(List::isEmpty).isPresent()
                ? Optional.empty()
                : Optional.of(button(context, passkeys));
    }

    /** Makes one more for the flow's user. */
    public static Outcome enrol(StepContext context, Passkeys passkeys) {
        String user = context.user().orElseThrow();
        Optional<String> answer = context.input(ANSWER_FIELD);
        if (answer.filter(given ->
                        passkeys.register(user, context.input(NAME_FIELD).orElse(""), given))
                .isPresent()) {
            return new Outcome.Passed();
        }
        Dialog dialog = Dialog.of(
                Alternatives.PASSKEY,
                "title.addPasskey",
                Element.of(Kind.TEXT, NAME_FIELD, "label.passkeyName"),
                new Element(
                        Kind.SUBMIT,
                        Alternatives.PASSKEY_BUTTON,
                        "button.addPasskey",
                        passkeys.creationOptions(user, context.notes().getOrDefault(OutsideIdentity.NAME_NOTE, user))));
        return new Outcome.Missing(answer.isPresent() ? dialog.withError("error.passkey") : dialog);
    }
}
