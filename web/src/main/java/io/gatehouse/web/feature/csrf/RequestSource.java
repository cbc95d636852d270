package io.gatehouse.web.feature.csrf;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.markup.WebUrl;
import io.gatehouse.realm.flow.CrossOrigin;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.csrf.CsrfParameters.RefererCheck;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the browser says of where a request comes from. */
record RequestSource(Exchange exchange, List<String> trusted) {
    private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS");

    static boolean isSafe(String method) {
        return SAFE_METHODS.contains(method);
    }

    boolean passesReferer(RefererCheck check) {
        List<String> referers = exchange.headers().all("Referer");
        return check == RefererCheck.FALSE
                || (referers.isEmpty()
                        ? check == RefererCheck.TRUE
                        : referers.stream().allMatch(this::isOwnHost));
    }

    private boolean isOwnHost(String referer) {
        WebUrl url = parse(referer);
        return url != null
                && (url.authority()
                                .replaceFirst("\\.?(:\\d+)?$", "")
                                .equals(exchange.origin().host())
                        || trusted.contains(url.origin()));
    }

    boolean passesOrigin() {
        if (isSafe(exchange.method()) && !exchange.headers().tokens("Upgrade").contains("websocket")) {
            return true;
        }
        String origin = exchange.headers().joined("Origin");
        if (origin != null && trusted.contains(origin)) {
            return true;
        }
        String site = exchange.headers().joined("Sec-Fetch-Site");
        if (site != null) {
            return site.equals("same-origin") || site.equals("none");
        }
        WebUrl url = origin == null ? null : parse(origin);
        // Behind a proxy that ends TLS, the gateway may see http where the browser sees https; never the reverse.
        return origin == null
                || (url != null
                        && url.authority().equals(own().authority())
                        && (url.scheme().equals("https") || !exchange.origin().secure()));
    }

    /** Whether somebody else may have chosen the URL, as in a link on another site or in a mail. */
    boolean mayBeSteered() {
        return exchange.headers().tokens("Sec-Fetch-Site").contains("none")
                || Stream.of("Sec-Fetch-Site", "Origin", "Referer").noneMatch(exchange.headers()::has)
                || CrossOrigin.test(
                        name -> Optional.ofNullable(exchange.headers().joined(name)),
                        exchange.origin().authority());
    }

    private WebUrl own() {
        return WebUrl.of(exchange.origin(), exchange.target());
    }

    private @Nullable WebUrl parse(String text) {
        WebUrl url = own().resolve(text, ISO_8859_1);
        return url != null && url.form() == WebUrl.Form.ABSOLUTE ? url : null;
    }
}
