package io.gatehouse.admin.form;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.declaration.Parameter;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The fields of a form: first those that are set or needed, then all others. */
public record ParameterForm(List<FormField> main, List<FormField> more) {

    static ParameterForm of(List<FormField> fields) {
        Map<Boolean, List<FormField>> parts = fields.stream()
                .filter(field -> !field.parameter().is(Parameter.Trait.NO_EFFECT)
                        || !field.typed().isEmpty())
                .collect(Collectors.partitioningBy(
                        field -> field.isRequired() || !field.typed().isEmpty()));
        return new ParameterForm(requireNonNull(parts.get(true)), requireNonNull(parts.get(false)));
    }

    Stream<FormField> all() {
        return Stream.concat(main.stream(), more.stream());
    }

    void showErrors(List<String> errors) {
        all().forEach(field -> field.pickError(errors));
    }
}
