package io.gatehouse.config.declaration;

import io.gatehouse.config.declaration.Parameter.Trait;
import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Location;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.config.xml.XmlElement;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks written values against declared parameters. */
public final class SettingsReader {
    private final Variables variables;
    private final Path base;
    private final Diagnostics diagnostics;

    /** Relative file names in values start from {@code base}. */
    public SettingsReader(Variables variables, Path base, Diagnostics diagnostics) {
        this.variables = variables;
        this.base = base;
        this.diagnostics = diagnostics;
    }

    public Optional<Settings> attributes(XmlElement element, List<? extends Parameter<?>> declared) {
        return read("<" + element.name() + ">", element.location(), declared, WrittenValue.attributesOf(element));
    }

    /** Nothing if any value is wrong; every fault is reported. */
    public Optional<Settings> read(
            String owner, Location location, List<? extends Parameter<?>> declared, List<WrittenValue> written) {
        long errorsBefore = diagnostics.errorCount();
        Map<String, WrittenValue> given = match(owner, declared, written);
        Map<String, Settings.Value> values = new HashMap<>();
        for (Parameter<?> parameter : declared) {
            WrittenValue value = given.get(parameter.name());
            String defaultText = parameter.about().defaultValue();
            if (value != null && parameter.is(Trait.NO_EFFECT)) {
                diagnostics.warning(
                        value.location(),
                        owner + ": " + value.name() + " has no effect. "
                                + parameter.about().help());
            } else if (value != null && !value.text().isBlank()) {
                parse(owner, parameter, value).ifPresent(parsed -> values.put(parameter.name(), parsed));
            } else if (parameter.is(Trait.REQUIRED)) {
                diagnostics.error(
                        value == null ? location : value.location(),
                        owner + " needs a value for " + parameter.name() + " ("
                                + parameter.type().name() + ").");
            } else {
                if (value != null && defaultText != null && !defaultText.isEmpty()) {
                    diagnostics.warning(
                            value.location(), owner + ": " + value.name() + " is empty, so it is " + defaultText + ".");
                }
                if (defaultText != null) {
                    Object parsed = parameter.type().parser().parse(defaultText, base);
                    values.put(parameter.name(), new Settings.Value(parsed, defaultText, null));
                }
            }
        }
        given.values()
                .forEach(value -> familyOf(value.name(), declared)
                        .ifPresent(family -> parse(owner, family, value)
                                .ifPresent(parsed -> values.put(
                                        value.name(),
                                        new Settings.Value(
                                                parsed.parsed(), parsed.text(), parsed.location(), family.name())))));
        Settings settings = new Settings(location, values);
        declared.forEach(parameter -> warnIfInsecure(owner, parameter, settings));
        return diagnostics.errorCount() == errorsBefore ? Optional.of(settings) : Optional.empty();
    }

    private Map<String, WrittenValue> match(
            String owner, List<? extends Parameter<?>> declared, List<WrittenValue> written) {
        Map<String, WrittenValue> given = new HashMap<>();
        for (WrittenValue value : written) {
            Optional<String> name = declared.stream()
                    .filter(p -> p.answersTo(value.name()))
                    .map(Parameter::name)
                    .findFirst()
                    .or(() -> familyOf(value.name(), declared).map(any -> value.name()));
            if (name.isEmpty()) {
                List<String> names = declared.stream().map(Parameter::name).toList();
                diagnostics.error(
                        value.location(),
                        owner + " has no parameter '" + value.name() + "'. " + Suggestions.among(value.name(), names));
            } else if (given.put(name.get(), value) != null) {
                diagnostics.warning(
                        value.location(), owner + ": " + name.get() + " is set again; the last value wins.");
            }
        }
        return given;
    }

    private static Optional<Parameter<?>> familyOf(String name, List<? extends Parameter<?>> declared) {
        return declared.stream().anyMatch(parameter -> parameter.answersTo(name))
                ? Optional.empty()
                : declared.stream()
                        .filter(parameter -> parameter.hasMember(name))
                        .<Parameter<?>>map(family -> family)
                        .findFirst();
    }

    private Optional<Settings.Value> parse(String owner, Parameter<?> parameter, WrittenValue value) {
        String written = value.text();
        int blankLines = (int)
                written.substring(0, written.length() - written.stripLeading().length())
                        .chars()
                        .filter(c -> c == '\n')
                        .count();
        String text = "";
        // What comes from the environment is often a secret, so a message shows the variable instead.
        Map<String, String> hidden = new HashMap<>();
        try {
            text = variables
                    .expand(written, (variable, expanded) -> hidden.put(expanded.strip(), variable))
                    .strip();
            if (parameter.is(Trait.SECRET)) {
                text.lines().forEach(line -> hidden.put(line.strip(), "..."));
            }
            Object parsed = parameter.type().parser().parse(text, base);
            noteFiles(parsed);
            return Optional.of(new Settings.Value(parsed, text, value.location()));
        } catch (InvalidValueException e) {
            String reason = e.reason();
            for (Map.Entry<String, String> secret : hidden.entrySet()) {
                reason = secret.getKey().length() < 4 ? reason : reason.replace(secret.getKey(), secret.getValue());
            }
            if (text.matches("[\\w./ -]{1,300}")) {
                // It may name a file that is yet to come.
                diagnostics.dependsOn(base.resolve(text));
            }
            diagnostics.error(
                    value.textLocation().plusLines(blankLines + e.lineOffset()),
                    owner + ": " + value.name() + ": " + reason + (reason.endsWith(".") ? "" : "."));
            return Optional.empty();
        }
    }

    private <T> void warnIfInsecure(String owner, Parameter<T> parameter, Settings settings) {
        String secure = parameter.about().secureValue();
        if (secure != null
                && settings.find(parameter)
                        .filter(value -> !value.equals(parameter.type().parse(secure)))
                        .isPresent()) {
            diagnostics.warning(
                    settings.location(parameter),
                    owner + ": " + parameter.name() + " is " + settings.text(parameter) + "; the secure value is "
                            + secure + ".");
        }
    }

    private void noteFiles(Object value) {
        if (value instanceof Path file && Files.isRegularFile(file)) {
            diagnostics.dependsOn(file);
        } else if (value instanceof FromFile<?> loaded) {
            diagnostics.dependsOn(loaded.file());
        } else if (value instanceof List<?> values) {
            values.forEach(this::noteFiles);
        }
    }
}
