package io.gatehouse.web.gateway;

import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.web.http.ContainerQuirks;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.Headers;
import io.gatehouse.web.http.Origin;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.http.RequestBody;
import io.gatehouse.web.http.RequestTarget;
import jakarta.servlet.http.HttpServletRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The checks that every request passes first. */
final class Doorstep {
    private static final List<String> SINGLE_HEADERS =
            List.of("Host", "Content-Type", "Content-Length", "Authorization");

    private Doorstep() {}

    static Exchange.Arrival admit(
            HttpServletRequest request, ContainerQuirks quirks, RequestLimits limits, List<Cidr> trustedProxies)
            throws IOException {
        String uri = quirks.rawPath();
        String query = request.getQueryString();
        if (uri.length() + (query == null ? 0 : query.length() + 1) > limits.requestLine()) {
            throw new Refusal(414, "The address is longer than " + limits.requestLine() + " bytes.");
        }
        Headers headers = headers(request, limits);
        String host = headers.first("Host");
        Origin origin = Origin.of(
                request.isSecure(),
                host != null ? host : request.getServerName() + ":" + request.getServerPort(),
                request.getRemoteAddr(),
                headers,
                trustedProxies);
        RequestBody body = body(request, quirks, headers);
        body.limitTo(limits.body());
        // Done now, a name in Connection cannot remove a header that a filter adds later.
        headers.tokens("Connection").stream()
                .filter(name -> !name.equals("upgrade") && !name.equals("host"))
                .forEach(headers::remove);

        // CGI turns it into HTTP_PROXY, which many programs obey.
        headers.remove("Proxy");
        return new Exchange.Arrival(origin, RequestTarget.parse(uri, query), headers, body);
    }

    private static Headers headers(HttpServletRequest request, RequestLimits limits) {
        Headers headers = new Headers();
        Set<String> seen = new HashSet<>();
        int count = 0;
        for (String name : Collections.list(request.getHeaderNames())) {
            // A server may list a name once for each spelling.
            List<String> values =
                    seen.add(name.toLowerCase(Locale.ROOT)) ? Collections.list(request.getHeaders(name)) : List.of();
            // HTTP/2 sends each cookie on a line of its own.
            for (String value : name.equalsIgnoreCase("Cookie") && values.size() > 1
                    ? List.of(String.join("; ", values))
                    : values) {
                if (++count > limits.headerCount() || name.length() + value.length() > limits.headerSize()) {
                    throw new Refusal(
                            431,
                            "The request has more than " + limits.headerCount() + " headers, or one of more than "
                                    + limits.headerSize() + " bytes.");
                }
                headers.add(name, value);
            }
            if (values.size() > 1 && SINGLE_HEADERS.stream().anyMatch(name::equalsIgnoreCase)) {
                throw new Refusal(400, "The request has more than one " + name + " header.");
            }
        }
        return headers;
    }

    private static RequestBody body(HttpServletRequest request, ContainerQuirks quirks, Headers headers)
            throws IOException {
        if (headers.has("Transfer-Encoding")) {
            if (headers.has("Content-Length")
                    || !headers.tokens("Transfer-Encoding").equals(List.of("chunked"))) {
                throw new Refusal(400, "The length of the request's body is ambiguous.")
                        .withHeader("Connection", "close");
            }
            if (headers.has("Upgrade") && quirks.leavesChunksUndecoded()) {
                throw new Refusal(411, "On this server, a request with an Upgrade header must state its length.");
            }
            return new RequestBody(request::getInputStream, -1);
        }
        long length = request.getContentLengthLong();
        if (length < 0
                && request.getProtocol().startsWith("HTTP/2")
                && !List.of("GET", "HEAD").contains(request.getMethod())) {
            // HTTP/2 need not announce a body, so only reading tells.
            InputStream in = request.getInputStream();
            byte[] first = in.readNBytes(1);
            InputStream whole = new SequenceInputStream(new ByteArrayInputStream(first), in);
            return new RequestBody(() -> whole, first.length == 0 ? 0 : -1);
        }
        return new RequestBody(
                length > 0 ? request::getInputStream : InputStream::nullInputStream, Math.max(0, length));
    }
}
