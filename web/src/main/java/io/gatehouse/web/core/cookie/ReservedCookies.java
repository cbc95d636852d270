package io.gatehouse.web.core.cookie;

import io.gatehouse.http.Cookies;
import io.gatehouse.http.Headers;
import io.gatehouse.http.SetCookie;
import io.gatehouse.web.core.component.Registry;
import java.util.List;
import java.util.Optional;

/**
 * Keeps the gateway's cookies and the back ends' apart. A back end never sees one of the gateway's; if it sets one of
 * the same name, the client holds that under another.
 */
public record ReservedCookies(Registry registry) {
    private static final String PREFIX = "gatehouse-app.";

    public void toBackend(Headers headers) {
        List<Cookies.Pair> pairs = Cookies.read(headers);
        if (pairs.stream().anyMatch(pair -> isTaken(pair.name()))) {
            Cookies.write(
                    headers,
                    pairs.stream()
                            .filter(pair -> !registry.isReserved(pair.name()))
                            .map(pair -> isTaken(pair.name())
                                    ? Cookies.Pair.of(pair.name().substring(PREFIX.length()), pair.value())
                                    : pair)
                            .toList());
        }
    }

    public void toClient(Headers headers) {
        headers.rewrite(SetCookie.HEADER, line -> {
            SetCookie cookie = SetCookie.parse(line);
            if (cookie.name().isEmpty()) {
                // A browser sends back only the value of a nameless cookie, and that may read as name=value.
                return Optional.of(line).filter(any -> !cookie.pair().value().contains("="));
            }
            return Optional.of(
                    isTaken(cookie.name())
                            ? cookie.named(PREFIX + cookie.name()).line()
                            : line);
        });
    }

    /** A reserved name, or the name that a back end's cookie of such a name has at the client. */
    public boolean isTaken(String name) {
        int at = 0;
        while (name.startsWith(PREFIX, at)) {
            at += PREFIX.length();
        }
        return registry.isReserved(name.substring(at));
    }
}
