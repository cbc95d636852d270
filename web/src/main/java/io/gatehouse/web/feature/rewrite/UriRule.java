package io.gatehouse.web.feature.rewrite;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.pattern.Replacer;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.RequestTarget;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One line {@code regex:replacement:flag} of RequestURI. */
record UriRule(Substitution substitution, Action action) {
    static final ValueType<UriRule> TYPE =
            ValueType.of("regex:replacement:PT, F, R, R=status or S=servlet", UriRule::parse);

    private static final Pattern FLAG = Pattern.compile("(?i)PT|F|(R)(?:=(30[12378]))?|S=(.+)");
    private static final Pattern ESCAPE = Pattern.compile("%\\p{XDigit}{2}");
    private static final Pattern UNRESERVED = Pattern.compile("[\\w.~-]");
    private static final Pattern ABSOLUTE = Pattern.compile("(?is)https?://.*");
    private static final Pattern UP_TO_THE_HOST = Pattern.compile("(?i)https?://[^/?]*[\\w\\]]");

    sealed interface Action {}

    record Proceed() implements Action {}

    record Redirect(int status) implements Action {}

    record Divert(String servlet) implements Action {}

    /** Nothing that the client sent can start a query, or add a parameter to one. */
    private static final Substitution.Escaping IN_URI = new Substitution.Escaping() {
        @Override
        public String text(String text) {
            return PercentCoding.printable(HeaderText.fromText(text));
        }

        @Override
        public String group(String group, CharSequence before) {
            // Before the host's first dot a group may be part of its name, as in app$1.example.org.
            return before.toString().contains("?")
                    ? group.replace("&", "%26")
                            .replace("=", "%3D")
                            .replace("+", "%2B")
                            .replace(";", "%3B")
                    : before.toString().contains(".") ? afterHost(before, group) : group;
        }

        @Override
        public String value(String value, CharSequence before) {
            return PercentCoding.encode(value).replace("%2F", "/").replace("%3A", ":");
        }
    };

    private static UriRule parse(String line) {
        List<String> fields = Substitution.fields(line);
        Matcher flag = FLAG.matcher(fields.get(fields.size() - 1).strip());
        if (fields.size() < 3 || !flag.matches()) {
            throw new InvalidValueException("'" + line + "' is not of the form " + TYPE.name());
        }
        Action action = flag.group(1) != null
                ? new Redirect(Integer.parseInt(requireNonNullElse(flag.group(2), "302")))
                : flag.group(3) != null ? new Divert(flag.group(3)) : new Proceed();
        UriRule rule = new UriRule(
                Substitution.parse(fields.get(0), String.join(":", fields.subList(1, fields.size() - 1)), true),
                action);
        if (rule.leavesTheHost() && !(action instanceof Redirect)) {
            throw new InvalidValueException("only a redirect (R) can lead to a full URL");
        }
        return rule;
    }

    private boolean leavesTheHost() {
        return !substitution.pieces().isEmpty()
                && substitution.pieces().get(0) instanceof Substitution.Text start
                && ABSOLUTE.matcher(start.text()).matches();
    }

    /** The new path or URL with its query; nothing if the rule does not match. */
    Optional<String> apply(RequestTarget target, Facts facts) {
        String path = normal(target.rawPath());
        Replacer.Replacement replacement = substitution.filled(facts, IN_URI, Substitution.MAX_HEADER_TEXT);
        // Marks where the replacement starts and ends in the result.
        return substitution
                .replacer()
                .replaceFirst(path, groups -> "\n" + replacement.of(groups) + "\n")
                .map(marked -> assemble(marked.split("\n", -1), target.query()));
    }

    private String assemble(String[] parts, @Nullable String query) {
        String[] replaced = parts[1].split("\\?", 2);
        // One slash at the start, or a redirect could lead to another host.
        String place = leavesTheHost()
                ? replaced[0] + afterHost(replaced[0], parts[2])
                : "/" + (parts[0] + replaced[0] + parts[2]).replaceFirst("^/+", "");
        if (replaced.length == 1) {
            return query == null ? place : place + "?" + query;
        }
        return replaced[1].isEmpty() ? place : place + "?" + replaced[1] + (query == null ? "" : "&" + query);
    }

    /** What the client sent must not make another host of the one before it, as ".evil.test" or "@evil.test" would. */
    private static String afterHost(CharSequence before, String sent) {
        return !sent.isEmpty()
                        && !sent.startsWith("/")
                        && UP_TO_THE_HOST.matcher(before).matches()
                ? "/" + sent
                : sent;
    }

    /** One spelling for each path, so that /%61dmin does not slip past a rule for /admin. */
    private static String normal(String rawPath) {
        return ESCAPE.matcher(PercentCoding.printable(rawPath)).replaceAll(escape -> {
            String plain = Character.toString(Integer.parseInt(escape.group().substring(1), 16));
            return UNRESERVED.matcher(plain).matches() ? plain : escape.group().toUpperCase(Locale.ROOT);
        });
    }
}
