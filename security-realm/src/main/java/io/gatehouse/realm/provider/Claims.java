package io.gatehouse.realm.provider;

import com.nimbusds.jose.util.JSONObjectUtils;
import java.text.ParseException;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A JSON object from a provider. A member of another type than the one asked for counts as missing. */
public record Claims(Map<String, Object> values) {
    private static final int MAX_VALUE = 2048;
    private static final int MAX_KEPT = 8192;
    private static final int MAX_DEPTH = 4;

    public static Optional<Claims> parse(String json) {
        try {
            return Optional.ofNullable(JSONObjectUtils.parse(json)).map(Claims::new);
        } catch (ParseException e) {
            return Optional.empty();
        }
    }

    public String json() {
        return JSONObjectUtils.toJSONString(values);
    }

    /** By its whole name, which may be a URL, else by a path with dots. */
    public Optional<Object> find(String path) {
        return find(values, path);
    }

    private static Optional<Object> find(Map<?, ?> object, String path) {
        Optional<Object> found = Optional.ofNullable(object.get(path));
        for (int dot = path.indexOf('.'); found.isEmpty() && dot >= 0; dot = path.indexOf('.', dot + 1)) {
            if (object.get(path.substring(0, dot)) instanceof Map<?, ?> inner) {
                found = find(inner, path.substring(dot + 1));
            }
        }
        return found;
    }

    public Optional<String> text(String path) {
        return find(path)
                .filter(value -> value instanceof String || value instanceof Number)
                .map(String::valueOf)
                .filter(text -> !text.isEmpty());
    }

    /** A list, or a single value. */
    public List<String> texts(String path) {
        return find(path).orElse(null) instanceof List<?> list
                ? list.stream()
                        .filter(item -> item instanceof String || item instanceof Number)
                        .map(String::valueOf)
                        .toList()
                : text(path).stream().toList();
    }

    /** Some providers write numbers as strings. */
    public Optional<Long> number(String path) {
        return find(path).orElse(null) instanceof Number number
                ? Optional.of((long) Math.max(0, Math.min(1e12, number.doubleValue())))
                : text(path).filter(text -> text.matches("\\d{1,12}")).map(Long::valueOf);
    }

    public boolean isTrue(String path) {
        return find(path).map(String::valueOf).equals(Optional.of("true"));
    }

    public Claims overlaidWith(Claims newer) {
        Map<String, Object> both = new LinkedHashMap<>(values);
        both.putAll(newer.values);
        return new Claims(both);
    }

    public Claims without(Collection<String> names) {
        Map<String, Object> rest = new LinkedHashMap<>(values);
        rest.keySet().removeAll(names);
        return new Claims(rest);
    }

    /** By their paths, with lists joined by commas. The shortest are kept, as many as fit a session. */
    public Map<String, String> flattened() {
        Map<String, String> all = new HashMap<>();
        flatten("", values, 1, all);
        Map<String, String> kept = new TreeMap<>();
        int size = 0;
        for (Map.Entry<String, String> claim : all.entrySet().stream()
                .sorted(Comparator.comparingInt(entry -> entry.getValue().length()))
                .toList()) {
            size += claim.getKey().length() + claim.getValue().length();
            if (size <= MAX_KEPT && claim.getValue().length() <= MAX_VALUE) {
                kept.put(claim.getKey(), claim.getValue());
            }
        }
        return kept;
    }

    private static void flatten(String prefix, Map<?, ?> object, int depth, Map<String, String> into) {
        object.forEach((name, value) -> {
            if (value instanceof Map<?, ?> inner) {
                if (depth < MAX_DEPTH) {
                    flatten(prefix + name + ".", inner, depth + 1, into);
                }
            } else if (value != null) {
                String text = value instanceof List<?> list
                        ? list.stream().map(String::valueOf).collect(Collectors.joining(","))
                        : value.toString();
                // A token could not carry these.
                into.put(prefix + name, text.replaceAll("[\\p{Cc}\\p{Cs}\\uFFFE\\uFFFF]", " "));
            }
        });
    }

    @Override
    public String toString() {
        return values.size() + " claims";
    }
}
