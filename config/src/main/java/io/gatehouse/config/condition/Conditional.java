package io.gatehouse.config.condition;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The values of a parameter, each guarded by conditions on the request. */
public final class Conditional<T> {

    /** Whether the first applicable value ends the search. */
    public enum Pragma {
        BREAK,
        CONTINUE
    }

    /** The values of one line, or of one block of lines. */
    record Entry<T>(List<Condition> conditions, T value, Pragma pragma, int block) {
        boolean applies(Facts facts) {
            for (Condition condition : conditions) {
                if (!condition.holds(facts)) {
                    return false;
                }
            }
            return true;
        }
    }

    private final List<Entry<T>> entries;
    private final @Nullable T fallback;

    Conditional(List<Entry<T>> entries, @Nullable T fallback) {
        this.entries = List.copyOf(entries);
        this.fallback = fallback;
    }

    /** The same, with a value for requests to which no line applies. */
    public Conditional<T> orElse(T value) {
        return new Conditional<>(entries, value);
    }

    public Optional<T> first(Facts facts) {
        for (Entry<T> entry : entries) {
            if (entry.applies(facts)) {
                return Optional.of(entry.value);
            }
        }
        return Optional.ofNullable(fallback);
    }

    /** The value of a parameter that has a default. */
    public T value(Facts facts) {
        return first(facts).orElseThrow();
    }

    /** The applicable values, up to and including the first line or block under {@code Pragma: break}. */
    public List<T> all(Facts facts) {
        List<T> values = new ArrayList<>();
        int lastBlock = Integer.MAX_VALUE;
        for (Entry<T> entry : entries) {
            if (entry.block <= lastBlock && entry.applies(facts)) {
                values.add(entry.value);
                if (entry.pragma == Pragma.BREAK) {
                    lastBlock = entry.block;
                }
            }
        }
        return values;
    }

    /** Every value that is written, whatever its conditions. */
    public List<T> possibleValues() {
        return entries.stream().map(Entry::value).toList();
    }

    public boolean isEmpty() {
        return entries.isEmpty();
    }

    /** Whether any condition reads from this source. */
    public boolean reads(Source source) {
        return entries.stream()
                .flatMap(entry -> entry.conditions.stream())
                .anyMatch(condition -> condition.fact().source() == source);
    }
}
