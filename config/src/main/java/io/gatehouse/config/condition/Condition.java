package io.gatehouse.config.condition;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.TextPattern;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One line {@code [!]Condition:SOURCE:VARIABLE:EXPRESSION}. A value that is absent matches no expression. */
public record Condition(boolean negated, Fact fact, TextPattern pattern) {
    private static final Pattern LINE = Pattern.compile("(!?)\\s*Condition\\s*:\\s*(.*)", Pattern.CASE_INSENSITIVE);

    /** Nothing if the line is not a condition at all. */
    static Optional<Condition> parse(String line) {
        Matcher matcher = LINE.matcher(line);
        if (!matcher.matches()) {
            return Optional.empty();
        }
        String rest = matcher.group(2);
        String first = rest.split(":", 2)[0];
        if (first.isEmpty()) {
            rest = "ENV" + rest;
        } else if (Source.named(first.toUpperCase(Locale.ROOT)).isEmpty()) {
            // Without a source the name must look like a variable; otherwise it is a misspelt source.
            rest = first.matches(".*[_.].*|HTTPS") ? "ENV:" + rest : rest;
        }
        String[] parts = rest.split(":", 3);
        if (parts.length < 3) {
            throw new InvalidValueException("'" + line + "' is not of the form Condition:SOURCE:VARIABLE:EXPRESSION");
        }
        return Optional.of(new Condition(
                !matcher.group(1).isEmpty(), Fact.of(parts[0], parts[1]), TextPattern.parse(parts[2].strip())));
    }

    boolean holds(Facts facts) {
        String value = fact.in(facts);
        return (value != null && pattern.test(value)) != negated;
    }
}
