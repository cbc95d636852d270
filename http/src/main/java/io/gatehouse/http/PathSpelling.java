package io.gatehouse.http;

import java.text.Normalizer;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The spellings that Express, IIS and file systems which ignore letter case take for one and the same path. */
public final class PathSpelling {
    private static final Pattern UNREMARKABLE = Pattern.compile("[\\w/.~@,+=-]*");
    /** ASP.NET takes a session id, such as /(S(id)), out of a path. */
    private static final Pattern COOKIELESS = Pattern.compile("/\\((?:[a-z]\\([^/)]*+\\))++\\)");
    /** NTFS ignores a stream's name, and HFS+ invisible characters. */
    private static final Pattern IGNORED = Pattern.compile(":[^/]*+|\\p{Cf}");

    private static final Pattern SHORT_NAME = Pattern.compile("([^.]{1,6})~\\d{1,6}(?:\\.([^.]{1,3}))?");

    private PathSpelling() {}

    /** The same text for all spellings of a decoded path, short names aside. It may end in a slash. */
    public static String fold(String path) {
        if (UNREMARKABLE.matcher(path).matches()
                && !path.endsWith(".")
                && !path.contains("./")
                && !path.contains("//")) {
            return path.toLowerCase(Locale.ROOT);
        }
        // Upper case first: only that makes two letters of a sharp s, and an i of one without a dot.
        String folded = Normalizer.normalize(path, Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .toUpperCase(Locale.ROOT)
                .toLowerCase(Locale.ROOT)
                .replace("i\u0307", "i")
                .replace('\u03c2', '\u03c3')
                .replace('\\', '/');
        String bare = IGNORED.matcher(COOKIELESS.matcher(folded).replaceAll("")).replaceAll("");
        StringBuilder result = new StringBuilder(bare.length());
        for (int i = 0; i < bare.length(); i++) {
            if (bare.charAt(i) == '/') {
                trimSegment(result);
            }
            if (bare.charAt(i) != '/' || result.isEmpty() || result.charAt(result.length() - 1) != '/') {
                result.append(bare.charAt(i));
            }
        }
        trimSegment(result);
        return result.toString();
    }

    /** Windows drops dots and spaces from the end of a name. */
    private static void trimSegment(StringBuilder path) {
        while (!path.isEmpty() && ". ".indexOf(path.charAt(path.length() - 1)) >= 0) {
            path.setLength(path.length() - 1);
        }
    }

    /**
     * The folded path with each of Windows's short names, such as {@code admini~1}, replaced by the name that stands
     * at its place in {@code longPath}, if it could be short for that.
     */
    public static String withLongNames(String path, String longPath) {
        String[] names = path.split("/", -1);
        String[] longNames = longPath.split("/", -1);
        for (int i = 0; i < Math.min(names.length, longNames.length); i++) {
            Matcher shortName = SHORT_NAME.matcher(names[i]);
            if (shortName.matches() && isShortFor(shortName.group(1), longNames[i])) {
                names[i] = longNames[i];
            }
        }
        return String.join("/", names);
    }

    /** After a few alike, Windows keeps two letters of a name and adds a hash of four digits. */
    private static boolean isShortFor(String stem, String longName) {
        String kept = longName.replaceAll("[. ]", "").replaceAll("[+,;=\\[\\]]", "_");
        return kept.startsWith(stem)
                || (stem.matches(".{0,2}[0-9a-f]{4}") && kept.startsWith(stem.substring(0, stem.length() - 4)));
    }

    /** Whether a folded path has a short name whose three-letter extension could stand for this one, such as {@code .aspx}. */
    public static boolean mayHaveExtension(String path, String extension) {
        String cut = extension.substring(extension.lastIndexOf('.') + 1);
        return Stream.of(path.split("/"))
                .map(SHORT_NAME::matcher)
                .anyMatch(name -> name.matches()
                        && cut.length() > 3
                        && cut.substring(0, 3).equals(name.group(2)));
    }
}
