package io.gatehouse.web.feature.proxy;

import static io.gatehouse.web.core.component.Mount.isUnder;
import static java.util.Objects.requireNonNullElse;

import java.net.URL;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Translates between the URLs that the client sees and those of the back end.
 *
 * @param frontBase the raw path under which {@code backBase} appears; neither ends with a slash
 * @param backAuthorities the names under which the back end may call itself, as host:port
 */
record UrlMapping(
        String frontOrigin, String frontBase, String backOrigin, String backBase, Set<String> backAuthorities) {
    private static final Pattern URL = Pattern.compile("(?i)(?:(https?:)?//([^/?#]*))?([^?#]*)(.*)", Pattern.DOTALL);

    /** A URL of the back end, for the client. One that leads elsewhere stays as it is. */
    String toFront(String url) {
        if (frontOrigin.startsWith("http:")
                && url.regionMatches(true, 0, "https:", 0, 6)
                && url.matches("(?is)https://"
                        + Pattern.quote(withPort(frontOrigin).replaceFirst(":\\d+$", "")) + "([/?#].*)?")) {
            // The application sends the client on to HTTPS; undoing that would loop.
            return url;
        }
        return translate(
                url,
                frontOrigin,
                backBase,
                frontBase,
                (scheme, authority) -> backAuthorities.contains(withPort(scheme, authority)));
    }

    /** A URL of the gateway, for the back end. */
    String toBack(String url) {
        String front = withPort(frontOrigin);
        return translate(
                url,
                backOrigin,
                frontBase,
                backBase,
                (scheme, authority) -> withPort(scheme, authority).equals(front));
    }

    private String translate(
            String url, String origin, String fromBase, String toBase, BiPredicate<String, String> isOurs) {
        Matcher parts = URL.matcher(url);
        if (!parts.matches()) {
            return url;
        }
        String authority = parts.group(2);
        String path = parts.group(3);
        if (authority == null) {
            String moved = path.startsWith("/") ? move(path, fromBase, toBase) : path;
            // After a prefix is taken off, what is left must not read as another host.
            return (moved.startsWith("//") || moved.startsWith("/\\") ? origin + moved : moved) + parts.group(4);
        }
        String scheme = requireNonNullElse(parts.group(1), backOrigin);
        return isOurs.test(scheme, authority)
                ? origin + move(path.isEmpty() ? "/" : path, fromBase, toBase) + parts.group(4)
                : url;
    }

    private static String move(String path, String from, String to) {
        if (!isUnder(path, from)) {
            return path;
        }
        String moved = to + path.substring(from.length());
        return moved.isEmpty() ? "/" : moved;
    }

    /** A page outside the mount is none of the application's. */
    String refererToBack(String url) {
        if (!url.startsWith(frontOrigin)
                || !isUnder(url.substring(frontOrigin.length()).split("\\?", 2)[0], frontBase)) {
            return url;
        }
        // An application that is given the client's Host compares the whole origin with its own.
        return sharesHost() ? frontOrigin + toBack(url.substring(frontOrigin.length())) : toBack(url);
    }

    private boolean sharesHost() {
        return backAuthorities.contains(withPort(frontOrigin));
    }

    /** A cookie that the back end sets for a place above its base covers all that the client can reach of it. */
    String cookiePath(String path) {
        if (frontBase.equals(backBase)) {
            return path;
        }
        boolean aboveBase = isUnder(backBase, path.replaceFirst("/$", ""));
        return aboveBase && !path.equals(backBase + "/")
                ? (frontBase.isEmpty() ? "/" : frontBase)
                : move(path, backBase, frontBase);
    }

    /** A domain that names the back end, and not the gateway, would make the browser drop the cookie. */
    boolean keepsCookieDomain(String domain) {
        String suffix = "." + domain.replaceFirst("^\\.", "").toLowerCase(Locale.ROOT);
        Predicate<String> covered =
                authority -> ("." + authority.substring(0, authority.lastIndexOf(':'))).endsWith(suffix);
        return covered.test(withPort(frontOrigin)) || backAuthorities.stream().noneMatch(covered);
    }

    static String withPort(String origin) {
        return withPort(origin, origin.substring(origin.indexOf("//") + 2));
    }

    static String withPort(String scheme, String authority) {
        boolean hasPort = authority.lastIndexOf(':') > authority.lastIndexOf(']');
        return authority.toLowerCase(Locale.ROOT)
                + (hasPort ? "" : scheme.regionMatches(true, 0, "https", 0, 5) ? ":443" : ":80");
    }
}
