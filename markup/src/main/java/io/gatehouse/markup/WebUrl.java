package io.gatehouse.markup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.http.Origin;
import io.gatehouse.http.RequestTarget;
import java.nio.charset.Charset;
import java.nio.charset.CharsetEncoder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An http or https URL, resolved and encoded as a browser does.
 *
 * @param origin in lower case and without a default port, such as {@code https://example.org}
 * @param fragment as it was written, with its {@code #}; or empty
 */
public record WebUrl(String origin, String path, @Nullable String query, String fragment, Form form) {
    /** How much of the URL was written out. */
    public enum Form {
        ABSOLUTE,
        FROM_ROOT,
        RELATIVE
    }

    private static final Pattern DOT_SEGMENT = Pattern.compile("(?i)(\\.|%2e)(\\.|%2e)?");
    private static final boolean[] PLAIN_IN_PATH = allBut("\"<>`{}|^");
    private static final boolean[] PLAIN_IN_QUERY = allBut("\"<>'");

    private static boolean[] allBut(String encoded) {
        boolean[] plain = new boolean[128];
        for (int c = '!'; c <= '~'; c++) {
            plain[c] = encoded.indexOf(c) < 0;
        }
        return plain;
    }

    public static WebUrl of(Origin origin, RequestTarget target) {
        return new WebUrl(
                origin(origin.scheme(), origin.authority()), target.rawPath(), target.query(), "", Form.ABSOLUTE);
    }

    private static String origin(String scheme, String authority) {
        String usual = scheme.equals("https") ? ":443" : ":80";
        int end = authority.length() - (authority.endsWith(usual) ? usual.length() : authority.endsWith(":") ? 1 : 0);
        return scheme + "://" + authority.substring(0, end).toLowerCase(Locale.ROOT);
    }

    public String scheme() {
        return origin.startsWith("https") ? "https" : "http";
    }

    /** With a user's name, if the URL has one. */
    public String authority() {
        return origin.substring(origin.indexOf('/') + 2);
    }

    public String pathAndQuery() {
        return query == null ? path : path + "?" + query;
    }

    /** Where a reference on a page with this base leads; null for any other scheme. */
    public @Nullable WebUrl resolve(String reference, Charset charset) {
        String text = withoutSpace(reference);
        int hash = text.indexOf('#');
        int end = hash < 0 ? text.length() : hash;
        int mark = text.indexOf('?');
        boolean hasQuery = mark >= 0 && mark < end;
        String place = text.substring(0, hasQuery ? mark : end).replace('\\', '/');
        String ownQuery = hasQuery ? encode(text.substring(mark + 1, end), PLAIN_IN_QUERY, charset) : null;
        int colon = schemeLength(place);
        String scheme = colon == 0 ? scheme() : place.substring(0, colon).toLowerCase(Locale.ROOT);
        if (!scheme.equals("http") && !scheme.equals("https")) {
            return null;
        }
        place = colon == 0 ? place : place.substring(colon + 1);
        if (place.startsWith("//") || !scheme.equals(scheme())) {
            return absolute(scheme, place, ownQuery, text.substring(end));
        }
        if (place.isEmpty()) {
            return new WebUrl(origin, path, hasQuery ? ownQuery : query, text.substring(end), Form.RELATIVE);
        }
        boolean fromRoot = place.charAt(0) == '/';
        String whole = fromRoot ? place : path.substring(0, path.lastIndexOf('/') + 1) + place;
        return new WebUrl(
                origin, normal(whole), ownQuery, text.substring(end), fromRoot ? Form.FROM_ROOT : Form.RELATIVE);
    }

    private static WebUrl absolute(String scheme, String place, @Nullable String query, String fragment) {
        int start = 0;
        while (place.startsWith("/", start)) {
            start++;
        }
        int slash = place.indexOf('/', start);
        return new WebUrl(
                origin(scheme, place.substring(start, slash < 0 ? place.length() : slash)),
                slash < 0 ? "/" : normal(place.substring(slash)),
                query,
                fragment,
                Form.ABSOLUTE);
    }

    private static String withoutSpace(String reference) {
        String text = reference.trim();
        return text.indexOf('\n') < 0 && text.indexOf('\t') < 0 && text.indexOf('\r') < 0
                ? text
                : text.replaceAll("[\t\n\r]", "");
    }

    /** 0 if there is no scheme. */
    private static int schemeLength(String place) {
        for (int i = 0; i < place.length(); i++) {
            char c = place.charAt(i);
            if (!ScanBuffer.isLetter(c) && (i == 0 || "0123456789+-.".indexOf(c) < 0)) {
                return c == ':' ? i : 0;
            }
        }
        return 0;
    }

    /** Doubled slashes become one, as they do at the gateway's door; else the result could be taken for a host. */
    private static String normal(String written) {
        String path = encode(written, PLAIN_IN_PATH, UTF_8);
        if (!path.contains("/.") && !path.contains("/%2") && !path.contains("//")) {
            return path;
        }
        Deque<String> kept = new ArrayDeque<>();
        boolean folder = false;
        for (String segment : path.substring(1).split("/", -1)) {
            Matcher dots = DOT_SEGMENT.matcher(segment);
            folder = dots.matches();
            if (!folder) {
                kept.addLast(segment);
            } else if (dots.group(2) != null) {
                kept.pollLast();
            }
        }
        return ("/" + String.join("/", kept) + (folder ? "/" : "")).replaceAll("//+", "/");
    }

    private static String encode(String text, boolean[] plain, Charset charset) {
        int at = 0;
        while (at < text.length() && text.charAt(at) < plain.length && plain[text.charAt(at)]) {
            at++;
        }
        if (at == text.length()) {
            return text;
        }
        StringBuilder encoded = new StringBuilder();
        CharsetEncoder encoder = charset.newEncoder();
        text.codePoints().forEach(c -> {
            if (!encoder.canEncode(Character.toString(c))) {
                encoded.append("%26%23").append(c).append("%3B");
                return;
            }
            for (byte part : Character.toString(c).getBytes(charset)) {
                encoded.append(
                        part >= 0 && plain[part]
                                ? Character.toString(part)
                                : "%" + HexFormat.of().withUpperCase().toHexDigits(part));
            }
        });
        return encoded.toString();
    }
}
