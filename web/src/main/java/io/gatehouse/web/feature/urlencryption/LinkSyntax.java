package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.tokens.links.LinkCipher;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** How the gateway's tokens stand in a URL. */
final class LinkSyntax {
    /** Starts a token that is a path segment or a parameter's value. */
    static final String MARK = "_-";

    /** The parameters for a whole query, for one parameter, for a signature, and for the fields of a form. */
    static final String QUERY = "_gh=";

    static final String PAIR = "_ghp=";
    static final String SIGNATURE = "_ghs=";
    static final String FORM = "_ghf";

    /** Stands for the query that is in the path's token. A URL that has lost it has replaced that query. */
    static final String SAME_QUERY = "1";

    /** Starts the text of a path's token whose link has as many segments as the path. The first release made none such. */
    static final String WITH_LEVELS = "2";

    /** Ends a token that stands for an empty segment, so that a script can append a name to it. */
    static final String FOLDER_END = "~";

    /** In an encrypted query, the place of a parameter that stays outside. */
    static final String GAP = "\0";

    private static final Pattern SEALED_QUERY = Pattern.compile("(?:^|&)_gh[psr]?=|=_-A[\\w-]{26}");

    private LinkSyntax() {}

    /** Where the first token of a path starts; -1 if it has none. */
    static int findToken(String path) {
        for (int at = path.indexOf("/" + MARK); at >= 0; at = path.indexOf("/" + MARK, at + 1)) {
            int start = at + 1 + MARK.length();
            // The format byte makes every token start so; few of an application's own ids do.
            if (path.startsWith("A", start) && tokenEnd(path, start) - start >= LinkCipher.MIN_CHARACTERS) {
                return start;
            }
        }
        return -1;
    }

    static int tokenEnd(String text, int start) {
        int end = start;
        while (end < text.length()
                && (Character.isLetterOrDigit(text.charAt(end)) || MARK.indexOf(text.charAt(end)) >= 0)) {
            end++;
        }
        return end;
    }

    static boolean looksSealed(String path, @Nullable String query) {
        return findToken(path) >= 0
                || (query != null
                        && (query.contains("_gh") || query.contains(MARK))
                        && SEALED_QUERY.matcher(query).find());
    }

    /** The index of the segment that starts there, in a path that is split at its slashes. */
    static int level(String path, int at) {
        return (int) path.chars().limit(at).filter(c -> c == '/').count();
    }

    static List<String> pairs(@Nullable String query) {
        return query == null ? List.of() : Arrays.asList(query.split("&", -1));
    }

    static String withQuery(String path, List<String> pairs) {
        return pairs.isEmpty() ? path : path + "?" + String.join("&", pairs);
    }

    static String rawName(String pair) {
        int equals = pair.indexOf('=');
        return equals < 0 ? pair : pair.substring(0, equals);
    }

    /** What a token is bound to: its use, its session if any, and its place. */
    static String context(String use, String session, String place) {
        return use + " " + session + "\n" + place;
    }
}
