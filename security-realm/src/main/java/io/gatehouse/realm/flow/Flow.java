package io.gatehouse.realm.flow;

import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The stages that a user passes, in order, to reach a level. A stage is one step or several alternatives.
 *
 * @param method see {@link StepContext#method}
 */
public record Flow(String realm, String method, String level, List<List<Step>> stages) {

    public record Step(LoginStep logic, Map<String, String> settings) {}

    /** {@code outcome} is {@link Outcome.Passed} only when the whole flow has. */
    public record Result(Progress progress, Outcome outcome) {}

    public <T extends LoginStep> List<T> stepsOf(int stage, Class<T> type) {
        return stages.get(stage).stream()
                .map(Step::logic)
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    /** Runs stages until one needs the user, or none is left. */
    public Result advance(Progress from, Evidence evidence) {
        Run run = new Run(this, from, evidence);
        Outcome outcome = new Outcome.Passed();
        while (run.stage < stages.size() && outcome instanceof Outcome.Passed) {
            List<Dialog> missing = new ArrayList<>();
            for (Step step : stages.get(run.stage)) {
                run.settings = step.settings;
                outcome = step.logic.run(run);
                if (!(outcome instanceof Outcome.Missing nothing)) {
                    break;
                }
                missing.add(nothing.dialog());
            }
            if (outcome instanceof Outcome.Missing) {
                outcome = new Outcome.Missing(Alternatives.merge(missing));
            } else if (outcome instanceof Outcome.Ask ask
                    && ask.dialog().status() != 401
                    && ask.dialog().elements().stream().anyMatch(element -> element.kind() == Dialog.Kind.ERROR)) {
                outcome = new Outcome.Ask(Alternatives.withOffers(
                        ask.dialog(),
                        stepsOf(run.stage, Alternatives.Offering.class).stream()
                                .flatMap(step -> step.offer(run).stream())));
            }
            if (outcome instanceof Outcome.Passed) {
                run.stage++;
            }
        }
        if (outcome instanceof Outcome.Passed && run.user.isEmpty()) {
            outcome = new Outcome.Denied("error.noUser");
        }
        return new Result(new Progress(run.stage, run.user, Map.copyOf(run.notes), Map.copyOf(run.outputs)), outcome);
    }

    private static final class Run implements StepContext {
        private final Flow flow;
        private final Evidence evidence;
        private final Map<String, String> notes;
        private final Map<String, String> outputs;
        private final Map<String, Integer> stageOfInput = new HashMap<>();
        private Map<String, String> settings = Map.of();
        private Optional<String> user;
        private int stage;

        Run(Flow flow, Progress from, Evidence evidence) {
            this.flow = flow;
            this.evidence = evidence;
            this.notes = new HashMap<>(from.notes());
            this.outputs = new HashMap<>(from.outputs());
            this.user = from.user();
            this.stage = from.stage();
        }

        @Override
        public String realm() {
            return flow.realm;
        }

        @Override
        public String method() {
            return flow.method;
        }

        @Override
        public Map<String, String> settings() {
            return settings;
        }

        @Override
        public Optional<String> input(String name) {
            return Optional.ofNullable(evidence.inputs().get(name))
                    .filter(any -> stageOfInput.computeIfAbsent(name, first -> stage) == stage);
        }

        @Override
        public Optional<String> header(String name) {
            return evidence.headers().apply(name);
        }

        @Override
        public Optional<String> property(String name) {
            return Optional.ofNullable(evidence.properties().get(name));
        }

        @Override
        public String clientNetwork() {
            return evidence.clientNetwork();
        }

        @Override
        public Optional<X509Certificate> verifiedCertificate() {
            return evidence.verifiedCertificate();
        }

        @Override
        public Optional<String> soap() {
            return evidence.soap().get();
        }

        @Override
        public Optional<String> user() {
            return user;
        }

        @Override
        public boolean identify(String userName) {
            user = user.or(() -> Optional.of(userName));
            return user.get().equals(userName);
        }

        @Override
        public Map<String, String> notes() {
            return notes;
        }

        @Override
        public Map<String, String> outputs() {
            return outputs;
        }
    }
}
