package io.gatehouse.web.feature.validation;

import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.parameters.Field;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line {@code [RuleID:id:]name:value:action[:logmode][:status]}. */
record ValidationRule(String id, TextPattern name, TextPattern value, Action action, boolean logs, int status) {
    private static final Pattern ENDING =
            Pattern.compile("(?is)(.*):\\s*(allow|deny|drop|required)\\s*(?::\\s*(log|silent)\\s*)?(?::\\s*(\\d+))?");
    private static final Pattern RULE_ID = Pattern.compile("(?s)RuleID:([^:]*):(.*)");

    enum Action {
        ALLOW,
        DENY,
        DROP,
        REQUIRED
    }

    /** Header names have no letter case, so for them a plain pattern ignores it. */
    static ValidationRule parse(String line, boolean forHeaders) {
        Matcher withId = RULE_ID.matcher(line);
        Matcher rule = ENDING.matcher(withId.matches() ? withId.group(2) : line);
        List<String> patterns = rule.matches() ? ValueLines.patternFields(rule.group(1)) : List.of();
        if (patterns.size() < 2) {
            throw new InvalidValueException("'" + line
                    + "' is not of the form name:value:action[:log or silent][:status], with the action allow, deny, "
                    + (forHeaders ? "drop " : "") + "or required");
        }
        Action action = ValueTypes.choice(Action.class).parse(rule.group(2));
        if (action == Action.DROP && !forHeaders) {
            throw new InvalidValueException("'drop' is for headers only. Allowed: allow, deny, required");
        }
        String name = patterns.get(0);
        return new ValidationRule(
                withId.matches() ? withId.group(1) : name,
                forHeaders ? TextPattern.parseIgnoringCase(name) : TextPattern.parse(name),
                TextPattern.parse(String.join(":", patterns.subList(1, patterns.size()))),
                action,
                rule.group(3) == null ? action != Action.ALLOW : rule.group(3).equalsIgnoreCase("log"),
                rule.group(4) == null ? 403 : ValueTypes.ERROR_STATUS.parse(rule.group(4)));
    }

    boolean matches(Field field) {
        return name.test(field.name()) && value.test(field.value());
    }
}
