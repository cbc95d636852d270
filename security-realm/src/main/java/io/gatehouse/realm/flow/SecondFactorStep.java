package io.gatehouse.realm.flow;

import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * Keeps one kind of second factor from being set up or skipped by somebody who owns another kind and has not shown it.
 *
 * @param owns whether a user has the kind that {@code step} asks for
 * @param other what runs first for somebody who has only the other kind
 */
public record SecondFactorStep(LoginStep step, Predicate<String> owns, Predicate<String> ownsOther, LoginStep other)
        implements Alternatives.Offering {
    /** Noted once a second factor has been shown in the flow. */
    public static final String SHOWN_NOTE = "gatehouse.secondFactor";

    @Override
    public Outcome run(StepContext context) {
        boolean lacks = context.user().filter(owns.negate()).isPresent();
        if (lacks
                && !context.notes().containsKey(SHOWN_NOTE)
                && ownsOther.test(context.user().orElseThrow())) {
            Outcome first = other.run(context);
            if (!(first instanceof Outcome.Passed)) {
                return first;
            }
        }
        Outcome outcome = step.run(context);
        if (outcome instanceof Outcome.Passed && context.user().filter(owns).isPresent()) {
            context.notes().putAll(Map.of(SHOWN_NOTE, "true", kindNote(), "true"));
        }
        return outcome;
    }

    /** Whether its own kind has been shown in the flow. */
    public boolean isShownIn(StepContext context) {
        return context.notes().containsKey(kindNote());
    }

    private String kindNote() {
        return SHOWN_NOTE + "." + step.getClass().getSimpleName();
    }

    @Override
    public Optional<Dialog> offer(StepContext context) {
        return step instanceof Alternatives.Offering offering
                        && context.user().map(owns::test).orElse(true)
                ? offering.offer(context)
                : Optional.empty();
    }
}
