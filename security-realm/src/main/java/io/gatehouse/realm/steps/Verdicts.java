package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.Verification;
import java.util.Map;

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
}
