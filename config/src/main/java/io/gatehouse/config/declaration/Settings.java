package io.gatehouse.config.declaration;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.variable.Variables;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The checked values of one component's parameters. */
public final class Settings {

    /** {@code location} is null for a default. */
    record Value(Object parsed, String text, @Nullable Location location, String family) {
        Value(Object parsed, String text, @Nullable Location location) {
            this(parsed, text, location, "");
        }
    }

    private final Location location;
    private final Map<String, Value> values;

    Settings(Location location, Map<String, Value> values) {
        this.location = location;
        this.values = Map.copyOf(values);
    }

    /** Those of a component for which nothing is written. */
    public static Settings defaultsOf(List<Parameter<?>> declared) {
        return new SettingsReader(new Variables(Map.of(), false), Path.of(""), new Diagnostics())
                .read("", new Location("", 0), declared, List.of())
                .orElseThrow();
    }

    /** The value of a parameter that is required or has a default. */
    public <T> T get(Parameter<T> parameter) {
        return find(parameter).orElseThrow(() -> new IllegalStateException(parameter.name() + " has no value"));
    }

    @SuppressWarnings("unchecked") // The value under this name was parsed by this parameter's type.
    public <T> Optional<T> find(Parameter<T> parameter) {
        return Optional.ofNullable(values.get(parameter.name())).map(value -> (T) value.parsed);
    }

    /** The names and texts of a family's parameters. */
    public SortedMap<String, String> members(Parameter<String> family) {
        SortedMap<String, String> members = new TreeMap<>();
        values.forEach((name, value) -> {
            if (value.family.equals(family.name())) {
                members.put(name, value.text);
            }
        });
        return members;
    }

    /** Whether the file sets the parameter, rather than leaving it to its default. */
    public boolean isSet(Parameter<?> parameter) {
        Value value = values.get(parameter.name());
        return value != null && value.location != null;
    }

    /** The text that was parsed, for telling whether a setting has changed. */
    public String text(Parameter<?> parameter) {
        Value value = values.get(parameter.name());
        return value == null ? "" : value.text;
    }

    /** Where the parameter is set, or else where its component is. */
    public Location location(Parameter<?> parameter) {
        Value value = values.get(parameter.name());
        return value == null || value.location == null ? location : value.location;
    }
}
