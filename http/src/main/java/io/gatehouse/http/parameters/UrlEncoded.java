package io.gatehouse.http.parameters;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.PercentCoding;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Queries and form bodies. Each character of the raw text stands for a byte. */
public final class UrlEncoded {
    public static final String MEDIA_TYPE = "application/x-www-form-urlencoded";

    private static final Pattern PAIR = Pattern.compile("[^&]+");

    private UrlEncoded() {}

    public static List<Field> parse(@Nullable String raw) {
        return parse(raw, PercentCoding::text);
    }

    static List<Field> parse(@Nullable String raw, Function<byte[], String> charset) {
        List<Field> fields = new ArrayList<>();
        PAIR.matcher(requireNonNullElse(raw, "")).results().forEach(found -> {
            String[] pair = found.group().split("=", 2);
            Field.add(
                    fields,
                    charset.apply(PercentCoding.decode(pair[0], true)),
                    pair.length == 2 ? charset.apply(PercentCoding.decode(pair[1], true)) : "");
        });
        return fields;
    }

    /** The same text without some parameters; null if nothing is left. */
    public static @Nullable String without(@Nullable String raw, Predicate<String> names) {
        return withoutFields(raw, field -> names.test(field.name()));
    }

    public static @Nullable String withoutFields(@Nullable String raw, Predicate<Field> unwanted) {
        if (raw == null) {
            return null;
        }
        // Refuses too many parameters before they are all split apart.
        if (parse(raw).stream().noneMatch(unwanted)) {
            return raw;
        }
        String kept = Arrays.stream(raw.split("&", -1))
                .filter(pair -> parse(pair).stream().noneMatch(unwanted))
                .collect(Collectors.joining("&"));
        return kept.isEmpty() && !raw.isEmpty() ? null : kept;
    }

    public static String with(@Nullable String raw, String encodedPair) {
        return raw == null || raw.isEmpty() ? encodedPair : raw + "&" + encodedPair;
    }

    public static String pair(String name, String value) {
        return PercentCoding.encode(name) + "=" + PercentCoding.encode(value);
    }
}
