package io.gatehouse.web.cache;

import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.GatewayResponse;
import io.gatehouse.web.http.Headers;
import io.gatehouse.web.http.Reply;
import io.gatehouse.web.http.RequestBody;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.InputStream;
import java.lang.reflect.Proxy;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Copies of requests that go on after their client has had its answer, when the server has reused the original. */
final class Detached {
    private Detached() {}

    /** A GET with these headers and no session, whose response goes nowhere. */
    static Exchange copyOf(Exchange exchange, Headers headers) {
        HttpServletResponse nowhere = standIn(HttpServletResponse.class, (method, arguments) -> switch (method) {
            case "isCommitted" -> false;
            case "setStatus", "flushBuffer", "reset", "addHeader" -> null;
            default -> throw missing(method);
        });
        Reply reply = new Reply(nowhere, true, (name, value) -> {});
        Exchange copy = new Exchange(
                exchange.id(),
                copyOf(exchange.container()),
                new Exchange.Arrival(
                        exchange.origin(),
                        exchange.target(),
                        headers,
                        new RequestBody(InputStream::nullInputStream, 0)),
                reply,
                new GatewayResponse(nowhere, reply));
        copy.setPlacement(exchange.placement());
        return copy;
    }

    private static HttpServletRequest copyOf(HttpServletRequest request) {
        Map<Object, Object> attributes = new HashMap<>();
        Collections.list(request.getAttributeNames()).forEach(name -> attributes.put(name, request.getAttribute(name)));
        Map<String, Object> facts = Map.of(
                "getMethod", "GET",
                "getProtocol", request.getProtocol(),
                "isSecure", request.isSecure(),
                "getRemotePort", request.getRemotePort(),
                "getLocalAddr", request.getLocalAddr(),
                "getLocalPort", request.getLocalPort(),
                "getServletContext", request.getServletContext());
        return standIn(HttpServletRequest.class, (method, arguments) -> switch (method) {
            case "getAttribute" -> attributes.get(arguments[0]);
            case "getAttributeNames" -> Collections.enumeration(attributes.keySet());
            case "setAttribute" -> attributes.put(arguments[0], arguments[1]);
            case "removeAttribute" -> attributes.remove(arguments[0]);
            case "getCharacterEncoding" -> null;
            default -> Optional.ofNullable(facts.get(method)).orElseThrow(() -> missing(method));
        });
    }

    private interface Answers {
        @Nullable
        Object to(String method, Object[] arguments);
    }

    private static <T> T standIn(Class<T> type, Answers answers) {
        return type.cast(Proxy.newProxyInstance(
                Detached.class.getClassLoader(),
                new Class<?>[] {type},
                (proxy, method, arguments) -> answers.to(method.getName(), arguments)));
    }

    private static IllegalStateException missing(String method) {
        return new IllegalStateException("A request in the background has no " + method + ".");
    }
}
