package io.gatehouse.web.feature.validation;

import io.gatehouse.config.condition.Conditional;
import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.Field;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.feature.validation.ValidationRule.Action;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Applies rules to named values. For each value the first rule that matches counts; no match allows it. */
record Validator(String what, Mode mode, String requestId) {
    private static final Logger LOG = Logger.getLogger(Validator.class.getName());

    static final Parameter<Conditional<Mode>> MODE = Parameter.of(
                    "BlockOnError",
                    ValueTypes.choice(Mode.class, Map.of("true", Mode.ON, "false", Mode.OFF)),
                    "on enforces the rules, log only reports what they would do, off skips them.")
            .byDefault("on")
            .conditional();

    enum Mode {
        ON,
        OFF,
        LOG
    }

    /** Returns the values to drop. Neither the log nor the refusal repeats a value. */
    Set<Field> check(List<ValidationRule> rules, List<Field> fields) {
        Set<Field> dropped = new HashSet<>();
        for (Field field : fields) {
            rules.stream().filter(rule -> rule.matches(field)).findFirst().ifPresent(rule -> {
                String subject = "The " + what + " '" + LogText.of(field.name()) + "'";
                if (rule.action() == Action.DENY) {
                    block(rule, subject + " is not allowed.");
                } else if (rule.action() == Action.DROP) {
                    log(rule, subject + " is dropped.");
                    dropped.add(field);
                } else if (rule.action() == Action.ALLOW) {
                    log(rule, subject + " is allowed.");
                }
            });
        }
        List<Field> kept =
                fields.stream().filter(field -> !dropped.contains(field)).toList();
        rules.stream()
                .filter(rule ->
                        rule.action() == Action.REQUIRED && kept.stream().noneMatch(rule::matches))
                .forEach(rule -> block(rule, "A required " + what + " is missing or has a wrong value."));
        return mode == Mode.ON ? dropped : Set.of();
    }

    private void block(ValidationRule rule, String reason) {
        if (mode == Mode.ON) {
            Refusal refusal = new Refusal(rule.status(), reason, new IllegalArgumentException("rule " + rule.id()));
            throw rule.logs() ? refusal : refusal.quietly();
        }
        log(rule, reason);
    }

    private void log(ValidationRule rule, String message) {
        LOG.log(
                rule.logs() ? Level.INFO : Level.FINE,
                () -> "Request " + requestId + ", rule " + rule.id() + (mode == Mode.LOG ? ", not enforced: " : ": ")
                        + message);
    }
}
