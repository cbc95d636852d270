package io.gatehouse.web.dispatch;

import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.exchange.Connection;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.core.exchange.Exchange;
import java.io.IOException;
import java.util.List;

/** The checks that every request passes first. */
final class Admission {
    private static final List<String> SINGLE_HEADERS =
            List.of("Host", "Content-Type", "Content-Length", "Authorization");

    private Admission() {}

    static Exchange.Arrival admit(Downstream request, RequestLimits limits, List<Cidr> trustedProxies)
            throws IOException {
        String uri = request.rawPath();
        String query = request.query();
        if (uri.length() + (query == null ? 0 : query.length() + 1) > limits.requestLine()) {
            throw new Refusal(414, "The address is longer than " + limits.requestLine() + " bytes.");
        }
        Headers headers = checked(request.headers(), limits);
        String host = headers.first("Host");
        Connection connection = request.connection();
        Origin origin = Origin.of(
                connection.secure(),
                host != null ? host : request.defaultAuthority(),
                connection.remoteAddress(),
                headers,
                trustedProxies);
        RequestBody body = request.requestBody(isChunked(headers));
        body.limitTo(limits.body());
        // Done now, a name in Connection cannot remove a header that a filter adds later.
        headers.tokens("Connection").stream()
                .filter(name -> !name.equals("upgrade") && !name.equals("host") && !name.equals("te"))
                .forEach(headers::remove);
        // CGI turns it into HTTP_PROXY, which many programs obey.
        headers.remove("Proxy");
        return new Exchange.Arrival(
                connection, origin, request.method(), RequestTarget.asSent(uri, query), headers, body);
    }

    private static Headers checked(List<Headers.Line> lines, RequestLimits limits) {
        Headers headers = new Headers();
        for (Headers.Line line : lines) {
            if (lines.size() > limits.headerCount()
                    || line.name().length() + line.value().length() > limits.headerSize()) {
                throw new Refusal(
                        431,
                        "The request has more than " + limits.headerCount() + " headers, or one of more than "
                                + limits.headerSize() + " bytes.");
            }
            for (String single : SINGLE_HEADERS) {
                if (line.is(single) && headers.has(single)) {
                    throw new Refusal(400, "The request has more than one " + single + " header.");
                }
            }
            headers.add(line.name(), line.value());
        }
        return headers;
    }

    private static boolean isChunked(Headers headers) {
        boolean encoded = headers.has("Transfer-Encoding");
        if (encoded
                && (headers.has("Content-Length")
                        || !headers.tokens("Transfer-Encoding").equals(List.of("chunked")))) {
            throw new Refusal(400, "The length of the request's body is ambiguous.").withHeader("Connection", "close");
        }
        return encoded;
    }
}
