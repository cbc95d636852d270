package io.gatehouse.http;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The Cookie header. What is not removed keeps its exact text. */
public final class Cookies {
    private static final String HEADER = "Cookie";

    /** A cookie without an equals sign has the empty name. */
    public record Pair(String name, String value, String text) {
        public static Pair of(String name, String value) {
            return new Pair(name, value, name.isEmpty() ? value : name + "=" + value);
        }

        static Pair parse(String text) {
            int equals = text.indexOf('=');
            return new Pair(
                    equals < 0 ? "" : text.substring(0, equals).strip(),
                    text.substring(equals + 1).strip(),
                    text);
        }
    }

    private Cookies() {}

    public static List<Pair> read(Headers headers) {
        List<Pair> pairs = new ArrayList<>();
        for (String line : headers.all(HEADER)) {
            for (String text : line.split(";")) {
                if (!text.isBlank()) {
                    pairs.add(Pair.parse(text.strip()));
                }
            }
        }
        return pairs;
    }

    public static List<String> values(Headers headers, String name) {
        return read(headers).stream()
                .filter(pair -> pair.name.equals(name))
                .map(Pair::value)
                .toList();
    }

    public static void write(Headers headers, List<Pair> pairs) {
        headers.remove(HEADER);
        if (!pairs.isEmpty()) {
            headers.add(HEADER, pairs.stream().map(Pair::text).collect(Collectors.joining("; ")));
        }
    }
}
