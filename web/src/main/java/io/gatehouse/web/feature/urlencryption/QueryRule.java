package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Which parameters of a query are encrypted: all as one, or some each by itself. */
record QueryRule(boolean whole, Map<String, Part> parts) {
    static final QueryRule NONE = new QueryRule(false, Map.of());

    enum Part {
        VALUE,
        BOTH
    }

    static QueryRule parse(String text) {
        if (text.equalsIgnoreCase("encrypted")) {
            return new QueryRule(true, Map.of());
        }
        Map<String, Part> parts = new HashMap<>();
        ValueLines.forEach(
                text,
                line -> ValueTypes.TEXT.list(";").parse(line).forEach(item -> {
                    String[] pair = item.split("\\s*=\\s*");
                    if (pair.length != 2) {
                        throw new InvalidValueException(
                                "'" + item + "' is not allowed. Write encrypted, or name = both, or name = value");
                    }
                    parts.put(folded(pair[0]), ValueTypes.choice(Part.class).parse(pair[1]));
                }));
        return new QueryRule(false, Map.copyOf(parts));
    }

    boolean isSet() {
        return whole || !parts.isEmpty();
    }

    @Nullable
    Part partOf(String name) {
        if (parts.isEmpty()) {
            return null;
        }
        // PHP reads a bracket that is not closed as an underscore.
        return parts.getOrDefault(folded(name), parts.get(folded(name.replace('[', '_'))));
    }

    /** PHP reads " a.b[]" as a_b, and other back ends ignore letter case, so all of these are one name here. */
    private static String folded(String name) {
        return name.strip()
                .split("[\\[\\x00]", 2)[0]
                .replace('.', '_')
                .replace(' ', '_')
                .toLowerCase(Locale.ROOT);
    }
}
