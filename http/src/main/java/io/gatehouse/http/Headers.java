package io.gatehouse.http;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Header lines in their order. Names ignore letter case; each character of a value stands for one byte. */
public final class Headers implements Iterable<Headers.Line> {

    public record Line(String name, String value) {
        public boolean is(String other) {
            return name.length() == other.length() && (name.equals(other) || name.equalsIgnoreCase(other));
        }
    }

    private final List<Line> lines = new ArrayList<>(16);

    /** Refuses what could start a new line or header. */
    public void add(String name, String value) {
        if (!HeaderText.isToken(name) || HeaderText.hasControls(value)) {
            throw new Refusal(400, "A header has characters that are not allowed.");
        }
        lines.add(new Line(name, value));
    }

    public void set(String name, String value) {
        remove(name);
        add(name, value);
    }

    public void remove(String name) {
        if (has(name)) {
            lines.removeIf(line -> line.is(name));
        }
    }

    public void removeIf(Predicate<Line> test) {
        lines.removeIf(test);
    }

    /** Replaces each value of a header, or drops the line where the function gives nothing. */
    public void rewrite(String name, Function<String, Optional<String>> function) {
        List<String> values = all(name);
        if (!values.isEmpty()) {
            remove(name);
            values.forEach(value -> function.apply(value).ifPresent(changed -> add(name, changed)));
        }
    }

    public @Nullable String first(String name) {
        for (Line line : lines) {
            if (line.is(name)) {
                return line.value;
            }
        }
        return null;
    }

    public boolean has(String name) {
        return first(name) != null;
    }

    public List<String> all(String name) {
        List<String> values = new ArrayList<>(2);
        for (Line line : lines) {
            if (line.is(name)) {
                values.add(line.value);
            }
        }
        return values;
    }

    /** All values as one, so that a second line cannot hide from a check. */
    public @Nullable String joined(String name) {
        List<String> values = all(name);
        return values.isEmpty() ? null : String.join(name.equalsIgnoreCase("Cookie") ? "; " : ", ", values);
    }

    /** The items of a comma-separated header, in lower case. */
    public List<String> tokens(String name) {
        if (!has(name)) {
            return List.of();
        }
        List<String> tokens = new ArrayList<>(2);
        for (String value : all(name)) {
            for (String token : value.split(",")) {
                if (!token.isBlank()) {
                    tokens.add(token.strip().toLowerCase(Locale.ROOT));
                }
            }
        }
        return tokens;
    }

    public List<String> names() {
        Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        return lines.stream().map(Line::name).filter(seen::add).toList();
    }

    public Headers copy() {
        Headers copy = new Headers();
        copy.lines.addAll(lines);
        return copy;
    }

    public void clear() {
        lines.clear();
    }

    @Override
    public Iterator<Line> iterator() {
        return lines.iterator();
    }

    public boolean isEmpty() {
        return lines.isEmpty();
    }

    /** In bytes, as HTTP/1.1 writes them. */
    public int size() {
        int bytes = 0;
        for (Line line : lines) {
            bytes += line.name.length() + line.value.length() + 4;
        }
        return bytes;
    }
}
