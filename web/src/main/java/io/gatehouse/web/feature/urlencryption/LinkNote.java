package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.RequestTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * What report-only does to a link in place of encrypting it: it appends the encrypted URL as a last parameter. So scripts
 * can read the link and build on it, and the gateway still learns what it was made from.
 *
 * @param target the URL without its notes
 */
record LinkNote(RequestTarget target, List<String> tokens) {
    static final String NAME = "_ghr";

    /** A longer URL gets none, since the note more than doubles it. */
    static final int MAX_URL = 2000;

    private static final Pattern NOTE = Pattern.compile("([?&])" + NAME + "=([\\w-]++)\\.");

    /** The full stop shows where a script's own text begins. */
    static String append(String url, String token) {
        return url + (url.contains("?") ? "&" : "?") + NAME + "=" + token + ".";
    }

    static String tokenOfField(String value) {
        return value.split("\\.", 2)[0];
    }

    /** Gives the URL that the script would have built from the bare link. */
    static LinkNote takeFrom(RequestTarget sent) {
        if (sent.query() == null || !sent.query().contains(NAME + "=")) {
            return new LinkNote(sent, List.of());
        }
        List<String> tokens = new ArrayList<>();
        String bare = NOTE.matcher(sent.raw()).replaceAll(note -> {
            tokens.add(note.group(2));
            return "";
        });
        // If the note began the query, the next parameter does so now.
        int start = sent.rawPath().length();
        String[] rest = bare.substring(start).split("[?&]", 2);
        return new LinkNote(RequestTarget.asSent(sent.rawPath() + rest[0], rest.length == 2 ? rest[1] : null), tokens);
    }
}
