package io.gatehouse.web.feature.rewrite;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Fact;
import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.condition.ValueLines;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.Regex;
import io.gatehouse.config.pattern.Replacer;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A regular expression and what replaces its matches: text, groups such as {@code $1}, and values such as {@code ENV:SERVER_NAME;}. */
record Substitution(Replacer replacer, List<Piece> pieces) {
    private static final Pattern TOKEN = Pattern.compile(
            "\\$(\\d)|\\\\([\\\\:$])|(HEADER|PARAM|AUTH|ENV|SESSION|COOKIE|RESP)\\\\?:([\\w.@-]+);|(.)",
            Pattern.DOTALL);

    /** Every cache tells responses apart by these already. */
    private static final Pattern THE_SAME_FOR_ALL = Pattern.compile(
            "(?i)HEADER:Host|ENV:(HTTP_HOST|HTTPS|SERVER_(NAME|PORT)|REQUEST_(URI|URL|SCHEME)|PATH_INFO|QUERY_STRING)");

    /** A client can choose both how often a rule matches and how long its values are. */
    static final int MAX_BODY_TEXT = 16 << 20;

    static final int MAX_HEADER_TEXT = 64 << 10;

    sealed interface Piece {}

    record Text(String text) implements Piece {}

    record Group(int number) implements Piece {}

    record Value(Fact fact) implements Piece {}

    /** Makes each kind of piece fit to stand after what the replacement holds so far. */
    interface Escaping {
        String value(String value, CharSequence before);

        default String text(String text) {
            return text;
        }

        default String group(String group, CharSequence before) {
            return group;
        }
    }

    /** A colon in the replacement is mostly a sign of a rule that was split in the wrong place. */
    static Substitution parse(String pattern, String replacement, boolean allowsColons) {
        if (pattern.isEmpty() || !(TextPattern.parse(pattern) instanceof Regex regex)) {
            throw new InvalidValueException("'" + pattern + "' is not a regular expression");
        }
        List<Piece> pieces = new ArrayList<>();
        Matcher token = TOKEN.matcher(replacement);
        while (token.find()) {
            if (token.group(1) != null) {
                pieces.add(group(Integer.parseInt(token.group(1)), regex));
            } else if (token.group(3) != null) {
                pieces.add(new Value(Fact.of(token.group(3), token.group(4))));
            } else if (token.group().equals(":") && !allowsColons) {
                throw new InvalidValueException(
                        "the replacement '" + replacement + "' has a colon. Write \\: for one in either part");
            } else {
                append(pieces, requireNonNullElse(token.group(2), token.group()));
            }
        }
        return new Substitution(regex.replacer(), List.copyOf(pieces));
    }

    /** From {@code regex:replacement[:PT]}. */
    static Substitution parse(List<String> fields) {
        if (fields.size() < 2) {
            throw new InvalidValueException(
                    "'" + String.join(":", fields) + "' is not of the form regex:replacement[:PT]");
        }
        boolean flagged = fields.size() > 2 && fields.get(fields.size() - 1).equalsIgnoreCase("PT");
        return parse(fields.get(0), String.join(":", fields.subList(1, fields.size() - (flagged ? 1 : 0))), false);
    }

    /** The regular expression, and then the rest split at each colon: brackets mean nothing there. */
    static List<String> fields(String rule) {
        String pattern = ValueLines.patternFields(rule).get(0);
        List<String> fields = new ArrayList<>(List.of(pattern));
        if (pattern.length() < rule.length()) {
            fields.addAll(List.of(rule.substring(pattern.length() + 1).split("(?<!(?<!\\\\)\\\\):", -1)));
        }
        return fields;
    }

    private static Group group(int number, Regex regex) {
        if (number > regex.replacer().groupCount()) {
            throw new InvalidValueException("'" + regex + "' has no group $" + number);
        }
        return new Group(number);
    }

    private static void append(List<Piece> pieces, String text) {
        if (!pieces.isEmpty() && pieces.get(pieces.size() - 1) instanceof Text last) {
            pieces.set(pieces.size() - 1, new Text(last.text + text));
        } else {
            pieces.add(new Text(text));
        }
    }

    Stream<Fact> facts() {
        return pieces.stream().flatMap(piece -> piece instanceof Value value ? Stream.of(value.fact) : Stream.empty());
    }

    /** Whether the replacement can differ between clients who ask for the same URL. */
    boolean isPersonal() {
        return facts().anyMatch(
                        fact -> !THE_SAME_FOR_ALL.matcher(fact.toString()).matches());
    }

    /** For the matches in one text, whose replacements may have {@code most} characters together. A missing value is empty. */
    Replacer.Replacement filled(Facts facts, Escaping escaping, int most) {
        AtomicLong made = new AtomicLong();
        return groups -> {
            String replacement = render(groups, facts, escaping);
            requireAtMost(most, made.addAndGet(replacement.length()));
            return replacement;
        };
    }

    static void requireAtMost(int most, long made) {
        if (made > most) {
            throw new Refusal(500, "A rewriting rule makes more than " + most / 1024 + " KB of text.");
        }
    }

    private String render(IntFunction<String> groups, Facts facts, Escaping escaping) {
        StringBuilder result = new StringBuilder();
        for (Piece piece : pieces) {
            if (piece instanceof Text text) {
                result.append(escaping.text(text.text));
            } else if (piece instanceof Group group) {
                result.append(escaping.group(groups.apply(group.number), result));
            } else if (piece instanceof Value value) {
                result.append(escaping.value(requireNonNullElse(value.fact.in(facts), ""), result));
            }
        }
        return result.toString();
    }

    String replaceAll(String text, Facts facts, Escaping escaping) {
        return replacer.replaceAll(text, filled(facts, escaping, MAX_BODY_TEXT)).orElse(text);
    }
}
