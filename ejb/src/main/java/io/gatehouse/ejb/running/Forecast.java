package io.gatehouse.ejb.running;

import java.util.List;

/**
 * What would happen to a request, step by step.
 *
 * @param details the text of {@code gatehouse explain}
 */
public record Forecast(List<Step> steps, Outcome outcome, String result, List<String> details) {

    public enum Outcome {
        PASSES,
        /** It acts on what only a real request has, such as headers. */
        RUNS,
        /** The user gets a dialogue or a redirect first. */
        ASKS,
        STOPS,
        NOT_REACHED
    }

    public record Step(String name, String type, Outcome outcome, String why) {}

    /** Whether a filter that was not judged could still change the outcome. */
    public boolean open() {
        return outcome != Outcome.STOPS && steps.stream().anyMatch(step -> step.outcome == Outcome.RUNS);
    }
}
