package io.gatehouse.web.feature.proxy;

import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** AutoRewrite: the URLs and cookie paths in headers. */
final class HeaderRewriter {
    private static final Pattern REFRESH_URL = Pattern.compile("(?i)(url\\s*=\\s*['\"]?)([^'\"]+)");
    private static final Pattern TAGGED_URL = Pattern.compile("<((?:https?:)?/[^<>]*)>");

    private HeaderRewriter() {}

    /** WebDAV names resources in headers, and a server refuses those that are not its own. */
    static void toBackend(Headers headers, Supplier<UrlMapping> mapping) {
        headers.rewrite("Destination", url -> Optional.of(mapping.get().toBack(url)));
        headers.rewrite(
                "If",
                list -> Optional.of(TAGGED_URL
                        .matcher(list)
                        .replaceAll(found ->
                                Matcher.quoteReplacement("<" + mapping.get().toBack(found.group(1)) + ">"))));
    }

    static void toClient(Headers headers, Supplier<UrlMapping> mapping, UnaryOperator<String> toFront) {
        headers.rewrite("Location", url -> Optional.of(toFront.apply(url)));
        headers.rewrite("Content-Location", url -> Optional.of(toFront.apply(url)));
        headers.rewrite(
                "Refresh",
                value -> Optional.of(REFRESH_URL
                        .matcher(value)
                        .replaceFirst(
                                found -> Matcher.quoteReplacement(found.group(1) + toFront.apply(found.group(2))))));
        headers.rewrite(
                SetCookie.HEADER,
                line -> Optional.of(SetCookie.parse(line)
                        .rewriting(
                                "Path",
                                path -> Optional.of(
                                        line.startsWith("__Host-")
                                                ? path
                                                : mapping.get().cookiePath(path)))
                        .rewriting("Domain", domain -> Optional.of(domain).filter(mapping.get()::keepsCookieDomain))
                        .line()));
    }
}
