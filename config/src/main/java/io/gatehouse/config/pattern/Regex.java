package io.gatehouse.config.pattern;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.diagnostic.Suggestions;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * A regular expression that is safe to run on a client's input: in linear time where RE2 can express it, otherwise
 * with a budget of steps.
 */
public final class Regex implements TextPattern {
    private static final List<String> OPTIONS = List.of("da", "ci", "cs", "utf8");

    private final String expression;
    private final Predicate<String> search;
    private final Predicate<String> fromStart;
    private final Predicate<String> whole;
    private final Replacer replacer;

    private Regex(
            String expression,
            Predicate<String> search,
            Predicate<String> fromStart,
            Predicate<String> whole,
            Replacer replacer) {
        this.replacer = replacer;
        this.whole = whole;
        this.expression = expression;
        this.search = search;
        this.fromStart = fromStart;
    }

    static Regex compile(String expression, String options) {
        String flagged = flags(options) + expression;
        try {
            com.google.re2j.Pattern linear = com.google.re2j.Pattern.compile(flagged);
            return new Regex(
                    expression,
                    text -> linear.matcher(text).find(),
                    text -> linear.matcher(text).lookingAt(),
                    linear::matches,
                    Replacer.of(linear));
        } catch (com.google.re2j.PatternSyntaxException needsBacktracking) {
            Pattern pattern = backtracking(flagged, expression);
            return new Regex(
                    expression,
                    text -> StepLimitedText.run(pattern, text, Matcher::find),
                    text -> StepLimitedText.run(pattern, text, Matcher::lookingAt),
                    text -> StepLimitedText.run(pattern, text, Matcher::matches),
                    Replacer.of(pattern));
        }
    }

    private static Pattern backtracking(String flagged, String expression) {
        if (flagged.matches("(?s).*\\[:\\^?[a-z]+:].*")) {
            // java.util.regex would silently read [:alpha:] as a set of six characters.
            throw new InvalidValueException("'" + expression
                    + "' has a POSIX class and is invalid or needs backtracking; write the class as a range");
        }
        try {
            return Pattern.compile(flagged, Pattern.UNIX_LINES);
        } catch (PatternSyntaxException e) {
            throw new InvalidValueException("'" + expression + "' is not a regular expression: " + e.getDescription());
        }
    }

    private static String flags(String options) {
        List<String> given =
                options.isBlank() ? List.of() : List.of(options.strip().split("\\s*,\\s*"));
        for (String option : given) {
            if (!OPTIONS.contains(option)) {
                throw new InvalidValueException(
                        "'" + option + "' is not a PCRE option. " + Suggestions.among(option, OPTIONS));
            }
        }
        return (given.contains("da") ? "(?s)" : "") + (given.contains("ci") ? "(?i)" : "");
    }

    @Override
    public boolean test(String text) {
        return search.test(text);
    }

    /**
     * For a pattern that switches a filter off, where a match in the wrong place opens a hole. Written anchors count as they
     * are. Without any, a pattern that starts with a slash must match from the start, and any other the whole path.
     */
    public boolean coversPath(String path) {
        boolean anchored = expression.startsWith("^") || (expression.endsWith("$") && !expression.startsWith("/"));
        return (anchored ? search : expression.startsWith("/") ? fromStart : whole).test(path);
    }

    public Replacer replacer() {
        return replacer;
    }

    @Override
    public String toString() {
        return expression;
    }
}
