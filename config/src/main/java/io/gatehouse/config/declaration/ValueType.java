package io.gatehouse.config.declaration;

import io.gatehouse.config.condition.ValueLines;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** How the text of a parameter becomes a value. {@code name} tells an operator what is allowed. */
public record ValueType<T>(String name, Parser<T> parser) {

    /** Throws {@link InvalidValueException}. Relative file names start from {@code base}. */
    @FunctionalInterface
    public interface Parser<T> {
        T parse(String text, Path base);
    }

    public static <T> ValueType<T> of(String name, Function<String, T> parser) {
        return new ValueType<>(name, (text, base) -> parser.apply(text));
    }

    /** For types that name no files. */
    public T parse(String text) {
        return parser.parse(text, Path.of(""));
    }

    public <R> ValueType<R> map(Function<T, R> mapper) {
        return new ValueType<>(name, (text, base) -> mapper.apply(parser.parse(text, base)));
    }

    /** One value a line. */
    public ValueType<List<T>> lines() {
        return new ValueType<>("lines: " + name, (text, base) -> {
            List<T> values = new ArrayList<>();
            ValueLines.forEach(text, line -> values.add(parser.parse(line, base)));
            return List.copyOf(values);
        });
    }

    /** Values separated by what the regular expression matches. */
    public ValueType<List<T>> list(String separator) {
        return new ValueType<>(
                "list: " + name,
                (text, base) -> Arrays.stream(text.split(separator))
                        .filter(item -> !item.isBlank())
                        .map(item -> parser.parse(item.strip(), base))
                        .toList());
    }
}
