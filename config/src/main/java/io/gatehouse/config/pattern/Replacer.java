package io.gatehouse.config.pattern;

import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Pattern;

/** Replaces the matches of a {@link Regex}, as safely as that finds them. */
public final class Replacer {
    /** The text for one match, given its groups by number. A group that took no part is empty. */
    public interface Replacement {
        String of(IntFunction<String> groups);
    }

    private interface Engine {
        Optional<String> replace(String text, int most, Replacement replacement);
    }

    /** What the matchers of both libraries can do. */
    private record Matches(BooleanSupplier next, IntUnaryOperator start, IntUnaryOperator end) {
        Optional<String> replace(String text, int most, Replacement replacement) {
            StringBuilder result = new StringBuilder();
            int copied = 0;
            int count = 0;
            for (; count < most && next.getAsBoolean(); count++) {
                result.append(text, copied, start.applyAsInt(0)).append(replacement.of(number -> group(text, number)));
                copied = end.applyAsInt(0);
            }
            return count == 0
                    ? Optional.empty()
                    : Optional.of(result.append(text, copied, text.length()).toString());
        }

        private String group(String text, int number) {
            int from = start.applyAsInt(number);
            return from < 0 ? "" : text.substring(from, end.applyAsInt(number));
        }
    }

    private final int groupCount;
    private final Engine engine;

    private Replacer(int groupCount, Engine engine) {
        this.groupCount = groupCount;
        this.engine = engine;
    }

    static Replacer of(com.google.re2j.Pattern linear) {
        return new Replacer(linear.groupCount(), (text, most, replacement) -> {
            com.google.re2j.Matcher matcher = linear.matcher(text);
            return new Matches(matcher::find, matcher::start, matcher::end).replace(text, most, replacement);
        });
    }

    static Replacer of(Pattern backtracking) {
        return new Replacer(
                backtracking.matcher("").groupCount(),
                (text, most, replacement) -> StepLimitedText.run(
                        backtracking,
                        text,
                        matcher -> new Matches(matcher::find, matcher::start, matcher::end)
                                .replace(text, most, replacement)));
    }

    public int groupCount() {
        return groupCount;
    }

    /** Nothing if there is no match. */
    public Optional<String> replaceFirst(String text, Replacement replacement) {
        return engine.replace(text, 1, replacement);
    }

    /** Nothing if there is no match. */
    public Optional<String> replaceAll(String text, Replacement replacement) {
        return engine.replace(text, Integer.MAX_VALUE, replacement);
    }
}
