package io.gatehouse.web.core.cookie;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The lines of a CookieManager parameter. The first that matches a cookie's name decides; no match blocks it. */
public record CookieRules(List<Rule> rules) {
    public static final Parameter<CookieRules> PARAMETER = Parameter.of(
            "CookieManager",
            ValueType.of("allow, block, retain or store, then :pattern for the name", CookieRules::rule)
                    .lines()
                    .map(CookieRules::new),
            "What happens to the back end's cookies. Those that no line matches are blocked.");

    public enum Action {
        /** Passes both ways. */
        ALLOW,
        /** Dropped both ways. */
        BLOCK,
        /** Kept in the session if there is one, else passed. */
        RETAIN,
        /** Kept in the session; the client's own copy is dropped. */
        STORE
    }

    public record Rule(Action action, Optional<TextPattern> name) {}

    private static Rule rule(String line) {
        String[] parts = line.split(":", 2);
        return new Rule(
                ValueTypes.choice(Action.class, Map.of("off", Action.ALLOW)).parse(parts[0]),
                parts.length == 2 ? Optional.of(TextPattern.parse(parts[1].strip())) : Optional.empty());
    }

    Action actionFor(String cookieName) {
        return rules.stream()
                .filter(rule ->
                        rule.name.map(pattern -> pattern.test(cookieName)).orElse(true))
                .map(Rule::action)
                .findFirst()
                .orElse(Action.BLOCK);
    }

    boolean allowsAll() {
        return rules.get(0).action == Action.ALLOW && rules.get(0).name.isEmpty();
    }

    public void review(Review review) {
        if (rules.stream().anyMatch(rule -> rule.action == Action.STORE)) {
            review.needsBefore(Roles.SESSION_FILTER, "there is nowhere to store cookies and those responses fail");
        }
    }
}
