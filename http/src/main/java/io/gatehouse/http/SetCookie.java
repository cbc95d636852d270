package io.gatehouse.http;

import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One Set-Cookie line. Attributes that are not changed keep their exact text. */
public record SetCookie(Cookies.Pair pair, List<String> attributes) {
    public static final String HEADER = "Set-Cookie";

    public static SetCookie parse(String line) {
        List<String> parts = List.of(line.split(";", -1));
        return new SetCookie(Cookies.Pair.parse(parts.get(0)), parts.subList(1, parts.size()));
    }

    public String name() {
        return pair.name();
    }

    /** The last one counts, as in browsers. */
    public Optional<String> attribute(String name) {
        return attributes.stream()
                .filter(text -> isNamed(text, name))
                .map(text -> text.contains("=")
                        ? text.substring(text.indexOf('=') + 1).strip()
                        : "")
                .reduce((earlier, later) -> later);
    }

    public SetCookie named(String name) {
        return new SetCookie(Cookies.Pair.of(name, pair.value()), attributes);
    }

    /** Changes an attribute's value, or drops the attribute where the function gives nothing. */
    public SetCookie rewriting(String name, Function<String, Optional<String>> function) {
        Optional<String> old = attribute(name);
        Optional<String> changed = old.flatMap(function);
        return changed.equals(old)
                ? this
                : new SetCookie(
                        pair,
                        attributes.stream()
                                .flatMap(text -> isNamed(text, name)
                                        ? changed.stream().map(value -> " " + name + "=" + value)
                                        : Stream.of(text))
                                .toList());
    }

    private static boolean isNamed(String attribute, String name) {
        return attribute.split("=", 2)[0].strip().equalsIgnoreCase(name);
    }

    public String line() {
        return Stream.concat(Stream.of(pair.text()), attributes.stream()).collect(Collectors.joining(";"));
    }
}
