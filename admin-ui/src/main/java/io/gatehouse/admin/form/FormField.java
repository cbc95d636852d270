package io.gatehouse.admin.form;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Parameter.Trait;
import io.gatehouse.config.declaration.ValueTypes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One parameter in a form. Its control, help and hints come from the declaration. */
public final class FormField {
    private static final String CHOICE = "one of ";

    public enum Control {
        TEXT,
        LINES,
        CHOICE,
        SECRET
    }

    private final Parameter<?> parameter;
    private final String written;
    private final List<String> choices = new ArrayList<>();
    private String value;
    private String error = "";

    /** {@code servlets} are the names that fit, if the parameter names a servlet. */
    public FormField(Parameter<?> parameter, String written, List<String> servlets) {
        this.parameter = parameter;
        this.written = written;
        this.value = written;
        String type = parameter.type().name();
        if (parameter.about().role() != null) {
            choices.addAll(servlets);
        } else if (type.equals(ValueTypes.BOOLEAN.name())) {
            choices.addAll(List.of("true", "false"));
        } else if (type.matches(CHOICE + "\\w+(, \\w+)*")) {
            choices.addAll(List.of(type.substring(CHOICE.length()).split(", ")));
        }
        if (!choices.isEmpty() && !written.isEmpty() && !choices.contains(written)) {
            choices.add(written);
        }
    }

    public String getName() {
        return parameter.name();
    }

    public Parameter.Description getAbout() {
        return parameter.about();
    }

    public boolean isRequired() {
        return parameter.is(Trait.REQUIRED);
    }

    public Control getControl() {
        if (written.contains("\n")
                || parameter.is(Trait.CONDITIONAL)
                || parameter.type().name().startsWith("lines")
                || getName().startsWith("Script")) {
            return Control.LINES;
        }
        if (parameter.is(Trait.SECRET) && !written.startsWith("${")) {
            return Control.SECRET;
        }
        return choices.isEmpty() ? Control.TEXT : Control.CHOICE;
    }

    /** What the value may be. */
    public String getHint() {
        if (parameter.is(Trait.NO_EFFECT)) {
            return "Has no effect";
        }
        return Stream.of(
                        getControl() == Control.CHOICE || parameter.type().equals(ValueTypes.TEXT)
                                ? ""
                                : parameter.type().name(),
                        parameter.is(Trait.CONDITIONAL) ? "takes conditions" : "",
                        getAbout().secureValue() == null
                                ? ""
                                : "secure: " + getAbout().secureValue())
                .filter(part -> !part.isEmpty())
                .collect(Collectors.joining(" · "));
    }

    Parameter<?> parameter() {
        return parameter;
    }

    String typed() {
        return requireNonNullElse(value, "").replace("\r\n", "\n").strip();
    }

    boolean isChanged() {
        return !typed().equals(written);
    }

    /** Takes the check's message about this parameter, if there is one. */
    void pickError(List<String> errors) {
        Pattern own = Pattern.compile(
                "(?s): " + Pattern.quote(getName()) + ": (.*)|(needs a value) for " + Pattern.quote(getName()) + " ");
        error = errors.stream()
                .map(own::matcher)
                .filter(Matcher::find)
                .map(found -> requireNonNullElse(found.group(1), "A value is needed."))
                .findFirst()
                .orElse("");
    }

    public List<String> getChoices() {
        return choices;
    }

    public String getValue() {
        return value;
    }

    public void setValue(String value) {
        this.value = value;
    }

    public String getError() {
        return error;
    }
}
