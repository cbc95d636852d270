package io.gatehouse.config.pattern;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A path pattern with {@code ?}, {@code *}, {@code **} and character sets. */
public final class Glob implements TextPattern {
    private static final Pattern PIECE = Pattern.compile("\\\\.|\\*\\*+|/+|\\[!?]?[^]]*]|.", Pattern.DOTALL);

    private final String written;
    private final Regex regex;

    private Glob(String written, Regex regex) {
        this.written = written;
        this.regex = regex;
    }

    static Glob parse(String written) {
        String glob = written.replaceFirst("/+$", "");
        StringBuilder regex = new StringBuilder("^");
        Matcher pieces = PIECE.matcher(glob);
        while (pieces.find()) {
            boolean wholeSegment = glob.startsWith("/", pieces.start() - 1)
                    && (pieces.end() == glob.length() || glob.startsWith("/", pieces.end()));
            regex.append(translate(pieces.group(), wholeSegment));
        }
        return new Glob(written, Regex.compile(regex + "/*$", "da"));
    }

    private static String translate(String piece, boolean wholeSegment) {
        return switch (piece.charAt(0)) {
            case '?' -> "[^/]";
            case '/' -> "/+";
            case '*' -> piece.length() > 1 ? ".*" : wholeSegment ? "[^/]+" : "[^/]*";
            case '[' -> characterSet(piece);
            case '\\' -> com.google.re2j.Pattern.quote(piece.substring(piece.length() - 1));
            default -> com.google.re2j.Pattern.quote(piece);
        };
    }

    private static String characterSet(String piece) {
        if (piece.length() == 1) {
            throw new InvalidValueException("a '[' in a GLOB pattern is not closed");
        }
        boolean negated = piece.startsWith("[!");
        String members = piece.substring(negated ? 2 : 1, piece.length() - 1).replaceAll("[\\[\\]^]", "\\\\$0");
        return (negated ? "[^/" : "[") + members + "]";
    }

    @Override
    public boolean test(String text) {
        return regex.test(text);
    }

    @Override
    public String toString() {
        return "GLOB/" + written + "/";
    }
}
