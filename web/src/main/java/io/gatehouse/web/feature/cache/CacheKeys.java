package io.gatehouse.web.feature.cache;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.exchange.Exchange;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The URLs under which responses are stored. */
final class CacheKeys {
    private CacheKeys() {}

    static String of(Exchange exchange) {
        return exchange.origin().url().toLowerCase(Locale.ROOT)
                + exchange.target().raw();
    }

    /** What a request for {@code url} has changed: that URL, and those of the same host that its response names. */
    static List<String> changedBy(String url, Headers response) {
        int authority = url.indexOf("://") + "://".length();
        int path = url.indexOf('/', authority);
        String host = url.substring(authority, path);
        String target = url.substring(path);
        return Stream.concat(
                        Stream.of(target),
                        Stream.of("Location", "Content-Location")
                                .flatMap(name -> response.all(name).stream())
                                .flatMap(link -> resolve(host, target, link).stream()))
                .distinct()
                .flatMap(each -> Stream.of("http://" + host + each, "https://" + host + each))
                .toList();
    }

    private static Optional<String> resolve(String host, String target, String link) {
        try {
            String path = target.split("\\?", 2)[0];
            URI named = new URI("http://" + host + path).resolve(new URI(link.startsWith("?") ? path + link : link));
            return host.equalsIgnoreCase(named.getRawAuthority())
                    ? Optional.of((named.getRawPath().isEmpty() ? "/" : named.getRawPath())
                            + (named.getRawQuery() == null ? "" : "?" + named.getRawQuery()))
                    : Optional.empty();
        } catch (URISyntaxException e) {
            return Optional.empty();
        }
    }
}
