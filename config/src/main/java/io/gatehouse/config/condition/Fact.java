package io.gatehouse.config.condition;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** One value about a request, written {@code SOURCE:name}. */
public record Fact(Source source, String name) {

    public static Fact parse(String written) {
        String[] parts = written.split(":", 2);
        if (parts.length < 2) {
            throw new InvalidValueException("'" + written + "' is not of the form SOURCE:name");
        }
        return of(parts[0], parts[1]);
    }

    public static Fact of(String source, String name) {
        Source known = Source.named(source.strip().toUpperCase(Locale.ROOT))
                .orElseThrow(() -> new InvalidValueException("'" + source + "' is not a source. "
                        + Suggestions.among(
                                source,
                                Arrays.stream(Source.values()).map(Source::name).toList())));
        if (known == Source.ENV) {
            EnvironmentNames.require(name.strip());
        }
        return new Fact(known, name.strip());
    }

    public @Nullable String in(Facts facts) {
        return source == Source.CONST ? name : facts.value(source, name);
    }

    @Override
    public String toString() {
        return source + ":" + name;
    }
}
