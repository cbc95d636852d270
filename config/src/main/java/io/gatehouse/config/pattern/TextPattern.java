package io.gatehouse.config.pattern;

import static java.util.Objects.requireNonNullElse;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A pattern written as {@code [TYPE/]expression[/]}, where the type is PCRE (the default), GLOB or CIDR. */
public sealed interface TextPattern permits Regex, Glob, Cidr {
    Pattern TYPED = Pattern.compile("(PCRE|GLOB|CIDR)(?:\\(([^)]*)\\))?/(.*?)/?", Pattern.DOTALL);

    /** A regular expression is searched for in the text; GLOB and CIDR judge the whole text. */
    boolean test(String text);

    static TextPattern parse(String written) {
        return parse(written, "");
    }

    /** For names that have no letter case. */
    static TextPattern parseIgnoringCase(String written) {
        return parse(written, ",ci");
    }

    private static TextPattern parse(String written, String moreOptions) {
        Matcher typed = TYPED.matcher(written);
        if (!typed.matches()) {
            return Regex.compile(written, "da" + moreOptions);
        }
        return switch (typed.group(1)) {
            case "GLOB" -> Glob.parse(typed.group(3));
            case "CIDR" -> Cidr.parse(typed.group(3));
            default -> Regex.compile(typed.group(3), requireNonNullElse(typed.group(2), "utf8") + moreOptions);
        };
    }
}
