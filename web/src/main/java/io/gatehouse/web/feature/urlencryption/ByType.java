package io.gatehouse.web.feature.urlencryption;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.http.Headers;
import java.util.List;
import java.util.Locale;

/** A value for the responses whose Content-Type a Lua pattern finds. */
record ByType<T>(LuaPattern contentType, T value) {
    static <T> ValueType<List<ByType<T>>> of(String what, ValueType<T> type) {
        String syntax = "Lua pattern for the content type, then " + what;
        return ValueType.of(syntax, line -> {
                    String[] parts = line.split("\\s+(?=\\S+$)");
                    if (parts.length != 2) {
                        throw new InvalidValueException("'" + line + "' is not a " + syntax);
                    }
                    return new ByType<>(LuaPattern.compile(parts[0].strip()), type.parse(parts[1]));
                })
                .lines();
    }

    static <T> List<T> select(List<ByType<T>> rules, Headers response) {
        String type = requireNonNullElse(response.first("Content-Type"), "").toLowerCase(Locale.ROOT);
        return rules.stream()
                .filter(rule -> rule.contentType.isFoundIn(type))
                .map(ByType::value)
                .toList();
    }
}
