package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.Verification;
import java.util.Map;
import java.util.Optional;

/** Turns the check of a secret into a step's outcome. */
public final class Verdicts {
    private Verdicts() {}

    public static Outcome of(Verification verification, StepContext context, Dialog again, String wrong) {
        if (verification instanceof Verification.Accepted accepted) {
            return context.identify(accepted.user().name())
                    ? new Outcome.Passed()
                    : new Outcome.Ask(again.withError("error.otherUser"));
        }
        if (verification instanceof Verification.Throttled throttled) {
            long seconds = throttled.retryAfter().toSeconds();
            return new Outcome.Ask(again.preceded(new Dialog.Element(
                            Dialog.Kind.ERROR, "lasterror", "error.throttled", String.valueOf((seconds + 59) / 60)))
                    .withStatus(429, Map.of("Retry-After", String.valueOf(seconds))));
        }
        if (verification instanceof Verification.Uncheckable) {
            return new Outcome.Ask(again.withError("error.uncheckable").withStatus(503, Map.of()));
        }
        return new Outcome.Ask(again.withError(wrong));
    }

    /** The key of the message, if the step has failed. */
    public static Optional<String> errorOf(Outcome outcome) {
        if (outcome instanceof Outcome.Denied denied) {
            return Optional.of(denied.message());
        }
        return outcome instanceof Outcome.Passed
                ? Optional.empty()
                : dialogOf(outcome).elements().stream()
                        .filter(element -> element.kind() == Dialog.Kind.ERROR)
                        .map(Dialog.Element::label)
                        .findFirst();
    }

    /** Of a step that has neither passed nor denied. */
    public static Dialog dialogOf(Outcome outcome) {
        return outcome instanceof Outcome.Ask ask ? ask.dialog() : ((Outcome.Missing) outcome).dialog();
    }

    /** For the audit log. */
    public static String inWords(String error) {
        return switch (error) {
            case "error.throttled" -> "Locked out after too many failures.";
            case "error.credentials", "error.password" -> "Wrong name or password.";
            case "error.code" -> "Wrong code.";
            case "error.passkey" -> "The passkey was not accepted.";
            default -> "";
        };
    }
}
