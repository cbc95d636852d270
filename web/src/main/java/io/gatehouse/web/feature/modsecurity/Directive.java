package io.gatehouse.web.feature.modsecurity;

import io.gatehouse.config.diagnostic.Location;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One directive of a rule file, with its continued lines joined. */
record Directive(Path file, int line, String text) {
    private static final Pattern OPERATOR =
            Pattern.compile("(?is)SecRule\\s+(?:\"[^\"]*+\"|\\S+)\\s+\"!?@(\\w+)\\s*+((?:[^\"\\\\]++|\\\\.)*+)\".*");

    /** The operator of a rule, in lower case, with the place of its argument in the text. */
    record Operator(String name, String argument, int start) {}

    /** In lower case. */
    String name() {
        return text.split("\\s", 2)[0].toLowerCase(Locale.ROOT);
    }

    /** What follows the name, without quotes around it. */
    String argument() {
        return text.substring(name().length()).strip().replaceFirst("^\"(.*)\"$", "$1");
    }

    Optional<Operator> operator() {
        Matcher found = OPERATOR.matcher(text);
        return found.matches()
                ? Optional.of(new Operator(found.group(1).toLowerCase(Locale.ROOT), found.group(2), found.start(2)))
                : Optional.empty();
    }

    Directive with(String changed) {
        return new Directive(file, line, changed);
    }

    Location location() {
        return new Location(file.toString(), line);
    }
}
