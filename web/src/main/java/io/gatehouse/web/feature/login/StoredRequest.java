package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.AttributeMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** A request that a login interrupted. Each character of {@code body} stands for one byte. */
record StoredRequest(String method, String target, List<Headers.Line> headers, String body, long storedAt) {
    private static final Set<String> NOT_KEPT = Set.of("host", "cookie", "authorization", "content-length", "expect");

    static StoredRequest of(Exchange exchange, Registry registry, int maxBytes, long now) {
        List<Headers.Line> headers = new ArrayList<>();
        for (Headers.Line line : exchange.headers()) {
            if (!NOT_KEPT.contains(line.name().toLowerCase(Locale.ROOT))
                    && !HeaderText.isHopByHop(line.name())
                    && !registry.isAsserted(line.name())) {
                headers.add(line);
            }
        }
        return new StoredRequest(
                exchange.method(),
                address(exchange, exchange.target()),
                headers,
                new String(exchange.body().bytes(maxBytes), ISO_8859_1),
                now);
    }

    /** With the host, since a cookie may serve several. */
    static String address(Exchange exchange, RequestTarget target) {
        return exchange.origin().host() + PercentCoding.printable(target.raw());
    }

    static StoredRequest decode(String attribute) {
        Map<String, String> values = AttributeMap.decode(attribute);
        return new StoredRequest(
                values.getOrDefault("method", ""),
                values.getOrDefault("target", ""),
                Arrays.stream(values.getOrDefault("headers", "").split("\n"))
                        .filter(line -> !line.isEmpty())
                        .map(line -> new Headers.Line(
                                line.substring(0, line.indexOf(':')), line.substring(line.indexOf(':') + 1)))
                        .toList(),
                values.getOrDefault("body", ""),
                Long.parseLong(values.getOrDefault("at", "0")));
    }

    String encode() {
        return AttributeMap.encode(Map.of(
                "method", method,
                "target", target,
                "headers",
                        headers.stream()
                                .map(line -> line.name() + ":" + line.value())
                                .collect(Collectors.joining("\n")),
                "body", body,
                "at", String.valueOf(storedAt)));
    }

    /** Turns the current request into this one. */
    void replayIn(Exchange exchange) {
        exchange.setMethod(method);
        exchange.headers().remove("Content-Type");
        headers.forEach(line -> exchange.headers().remove(line.name()));
        headers.forEach(line -> exchange.headers().add(line.name(), line.value()));
        exchange.body().replace(body.getBytes(ISO_8859_1));
        exchange.parameters().reset();
    }

    @Override
    public String toString() {
        return "stored " + method;
    }
}
