package io.gatehouse.web.feature.compression;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import java.io.IOException;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Measures a browser's bandwidth with a page of padding, whose script leaves the result in a cookie. */
record BandwidthProbe(int thresholdKilobits, int paddingBytes, Duration cookieLifetime, List<TextPattern> spared) {
    static final String COOKIE = "gatehouse-bandwidth";

    /** Ends the query of a browser that cannot keep the result, so that it is not measured for ever. */
    private static final String MARK = COOKIE + "=unknown";

    private static final String SCRIPT = """
            addEventListener('load', function () {
              var link = document.getElementById('onward'), timing = performance.getEntriesByType('navigation')[0];
              var millis = Math.max(1, timing ? timing.responseEnd - timing.responseStart : performance.now());
              var pair = link.dataset.cookie + '=' + Math.round(link.dataset.bytes * 8 / millis), kept = false;
              try {
                document.cookie = pair + link.dataset.attributes;
                kept = document.cookie.split('; ').indexOf(pair) >= 0;
              } catch (forbidden) {}
              if (kept) location.reload(); else location.replace(link.href + location.hash);
            });""";

    /** False until a measurement says so. */
    boolean knowsToBeFast(Exchange exchange) {
        return Cookies.values(exchange.headers(), COOKIE).stream()
                .anyMatch(value -> value.matches("\\d{1,18}") && Long.parseLong(value) >= thresholdKilobits);
    }

    /** Takes the mark off the query, and tells whether it was there. */
    static boolean unmark(Exchange exchange) {
        String query = exchange.target().query();
        if (query == null || !(query.equals(MARK) || query.endsWith("&" + MARK))) {
            return false;
        }
        int end = query.length() - MARK.length() - 1;
        exchange.setTarget(exchange.target().withQuery(end < 0 ? null : query.substring(0, end)));
        return true;
    }

    boolean isDue(Exchange exchange) {
        return exchange.method().equals("GET")
                && isPageNavigation(exchange.headers())
                && Cookies.values(exchange.headers(), COOKIE).isEmpty()
                && spared.stream()
                        .noneMatch(pattern -> pattern.test(exchange.target().path()));
    }

    /** Over plain HTTP browsers send no Sec-Fetch headers. */
    private static boolean isPageNavigation(Headers request) {
        if (request.has("Range") || request.has("Sec-Purpose") || request.has("X-Requested-With")) {
            return false;
        }
        if (request.has("Sec-Fetch-Mode") || request.has("Sec-Fetch-Dest")) {
            return "navigate".equals(requireNonNullElse(request.first("Sec-Fetch-Mode"), "navigate"))
                    && "document".equals(requireNonNullElse(request.first("Sec-Fetch-Dest"), "document"));
        }
        return request.tokens("Accept").stream()
                .anyMatch(type -> HeaderText.mediaType(type).equals("text/html"));
    }

    void send(Exchange exchange) throws IOException {
        String attributes = "; Path=/; SameSite=Lax"
                + (cookieLifetime.isZero() ? "" : "; Max-Age=" + cookieLifetime.toSeconds())
                + (exchange.origin().secure() ? "; Secure" : "");
        String query = exchange.target().query();
        String onward = Html.escape("?" + (query == null ? "" : PercentCoding.printable(query) + "&") + MARK);
        String nonce = Secrets.randomText(12);
        String content =
                """
                <noscript><meta http-equiv="refresh" content="0;url=%s"></noscript>
                <p>The speed of your connection is being measured.
                <a id="onward" href="%s" data-cookie="%s" data-attributes="%s" data-bytes="%d">Continue</a></p>
                %s<!-- %s -->
                """.formatted(onward, onward, COOKIE, attributes, paddingBytes, Pages.script(nonce, SCRIPT), padding());
        // For a client without scripts, which is then not asked again either.
        exchange.reply().setOwnCookie(MARK + attributes);
        exchange.response().setHeader("Content-Security-Policy", Pages.policy("", nonce));
        Pages.send(
                exchange.response(),
                200,
                "text/html;charset=utf-8",
                Pages.frame("en", "One moment", content).getBytes(UTF_8));
    }

    /** Random, so that nothing on the way can shrink it much. */
    private String padding() {
        byte[] noise = new byte[paddingBytes];
        ThreadLocalRandom.current().nextBytes(noise);
        return Base64.getEncoder().encodeToString(noise).substring(0, paddingBytes);
    }
}
