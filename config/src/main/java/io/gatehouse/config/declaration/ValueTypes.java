package io.gatehouse.config.declaration;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.config.pattern.LuaPattern;
import io.gatehouse.config.pattern.TextPattern;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The types that many components share. */
public final class ValueTypes {
    public static final ValueType<String> TEXT = ValueType.of("text", text -> text);
    public static final ValueType<Boolean> BOOLEAN = ValueType.of("true or false", ValueTypes::bool);
    public static final ValueType<TextPattern> PATTERN = ValueType.of("pattern", TextPattern::parse);
    public static final ValueType<Integer> STATUS = integer(200, 599);
    public static final ValueType<Integer> ERROR_STATUS = integer(400, 599);
    public static final ValueType<String> TOKEN = matching("name without spaces or separators", "[\\w!#$%&'*+.^`|~-]+");
    public static final ValueType<String> PATH = matching("path that starts with /", "/(?![/\\\\])[!-~]*");
    public static final ValueType<String> LINK =
            matching("path that starts with /, or an http(s) URL", "(?:/(?![/\\\\])|https?://[\\w\\[])[!-~]*");
    public static final ValueType<Path> FILE = place("file", Files::isRegularFile);
    public static final ValueType<Path> FOLDER = place("folder", Files::isDirectory);

    /** Groups or roles. Stored names have composed accents, so one that was saved otherwise counts in both forms. */
    public static final ValueType<List<String>> GROUP_NAMES = TEXT.list("[\\s,]+")
            .map(names -> names.stream()
                    .flatMap(name -> Stream.of(name, Normalizer.normalize(name, Normalizer.Form.NFC)))
                    .distinct()
                    .toList());

    public static final ValueType<LuaPattern> LUA_PATTERN = ValueType.of("Lua pattern", LuaPattern::compile);

    private ValueTypes() {}

    public static ValueType<Integer> integer(int min, int max) {
        return number("whole number", min, max).map(Long::intValue);
    }

    public static ValueType<Long> bytes(long min, long max) {
        return number("number of bytes", min, max);
    }

    public static ValueType<Duration> seconds(int min, int max) {
        return number("number of seconds", min, max).map(Duration::ofSeconds);
    }

    public static ValueType<Duration> millis(int min, int max) {
        return number("number of milliseconds", min, max).map(Duration::ofMillis);
    }

    public static ValueType<String> matching(String name, String regex) {
        Pattern pattern = Pattern.compile(regex);
        return ValueType.of(name, text -> {
            if (!pattern.matcher(text).matches()) {
                throw new InvalidValueException("'" + text + "' is not a " + name);
            }
            return text;
        });
    }

    /** The constants' names in any letter case. */
    public static <E extends Enum<E>> ValueType<E> choice(Class<E> type) {
        return choice(type, Map.of());
    }

    /** The constants' names, and further spellings, in any letter case. */
    public static <E extends Enum<E>> ValueType<E> choice(Class<E> type, Map<String, E> spellings) {
        Map<String, E> names = new LinkedHashMap<>();
        for (E constant : type.getEnumConstants()) {
            names.put(constant.name().toLowerCase(Locale.ROOT), constant);
        }
        return ValueType.of("one of " + String.join(", ", names.keySet()), text -> {
            String name = text.strip().toLowerCase(Locale.ROOT);
            E constant = names.getOrDefault(name, spellings.get(name));
            if (constant == null) {
                throw new InvalidValueException(
                        "'" + text + "' is not allowed. " + Suggestions.among(text, names.keySet()));
            }
            return constant;
        });
    }

    private static ValueType<Long> number(String unit, long min, long max) {
        String name = unit + (max >= Integer.MAX_VALUE ? ", at least " + min : " from " + min + " to " + max);
        return ValueType.of(name, text -> {
            if (!text.matches("[-+]?\\d{1,18}") || Long.parseLong(text) < min || Long.parseLong(text) > max) {
                throw new InvalidValueException("'" + text + "' is not a " + unit + " from " + min + " to " + max);
            }
            return Long.parseLong(text);
        });
    }

    private static boolean bool(String text) {
        return switch (text.toLowerCase(Locale.ROOT)) {
            case "true", "on" -> true;
            case "false", "off" -> false;
            default ->
                throw new InvalidValueException("'" + text + "' is not allowed. "
                        + Suggestions.among(text, List.of("true", "false", "on", "off")));
        };
    }

    private static ValueType<Path> place(String kind, Predicate<Path> exists) {
        return new ValueType<>(kind, (text, base) -> {
            try {
                Path path = base.resolve(text).toAbsolutePath().normalize();
                if (!exists.test(path) || !Files.isReadable(path)) {
                    throw new InvalidValueException(path + " is not a readable " + kind);
                }
                return path;
            } catch (InvalidPathException e) {
                throw new InvalidValueException("'" + text + "' is not a path: " + e.getReason());
            }
        });
    }
}
