package io.gatehouse.admin.form;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.declaration.Parameter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The fields of a form: first those that matter most, then all others. */
public record ParameterForm(List<FormField> main, List<FormField> more) {

    static ParameterForm of(List<FormField> fields) {
        // A component declares first what it is for.
        return of(
                fields,
                fields.stream().anyMatch(FormField::isRequired)
                        ? Set.of()
                        : fields.stream().limit(3).map(FormField::getName).collect(Collectors.toSet()));
    }

    public static ParameterForm of(List<FormField> fields, Set<String> shownFirst) {

        Map<Boolean, List<FormField>> parts = fields.stream()
                .filter(field -> !field.parameter().is(Parameter.Trait.NO_EFFECT)
                        || !field.typed().isEmpty())
                .collect(Collectors.partitioningBy(field ->
                        field.isRequired() || !field.typed().isEmpty() || shownFirst.contains(field.getName())));
        return new ParameterForm(requireNonNull(parts.get(true)), requireNonNull(parts.get(false)));
    }

    /** The values that differ from the file's, by name. */
    public Map<String, String> changes() {
        return all().filter(FormField::isChanged)
                .collect(Collectors.toMap(
                        FormField::getName, FormField::typed, (one, other) -> one, LinkedHashMap::new));
    }

    Stream<FormField> all() {
        return Stream.concat(main.stream(), more.stream());
    }

    public void showErrors(List<String> errors) {
        all().forEach(field -> field.pickError(errors));
    }
}
