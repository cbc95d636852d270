package io.gatehouse.web.feature.proxy;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;

/** Tells the back end who called, and at which address. */
final class ForwardedHeaders {
    private ForwardedHeaders() {}

    /** What a client sent under these names is gone by now, unless a trusted proxy sent it. */
    static void add(Headers headers, Origin origin, String prefix) {
        String earlier = headers.joined("X-Forwarded-For");
        headers.set("X-Forwarded-For", earlier == null ? origin.peerAddress() : earlier + ", " + origin.peerAddress());
        addIfAbsent(headers, "X-Forwarded-Proto", origin.scheme());
        addIfAbsent(headers, "X-Forwarded-Host", origin.authority());
        addIfAbsent(headers, "X-Forwarded-Port", String.valueOf(origin.port()));
        if (!prefix.isEmpty()) {
            addIfAbsent(headers, "X-Forwarded-Prefix", prefix);
        }
    }

    private static void addIfAbsent(Headers headers, String name, String value) {
        if (!headers.has(name)) {
            headers.add(name, value);
        }
    }
}
