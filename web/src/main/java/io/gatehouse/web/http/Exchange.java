package io.gatehouse.web.http;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.condition.Source;
import io.gatehouse.web.http.parameters.RequestParameters;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One request and its response, as the filters and the servlet share them. */
public final class Exchange implements Facts {
    static final String ATTRIBUTE = "io.gatehouse.exchange";

    private final String id;
    private final HttpServletRequest container;
    private final Origin origin;
    private final Headers headers;
    private final RequestBody body;
    private final RequestParameters parameters;
    private final Reply reply;
    private final GatewayRequest ownRequest;
    private final Map<Class<?>, Object> state = new HashMap<>(8);
    private final Map<Source, Function<String, @Nullable String>> sources = new EnumMap<>(Source.class);
    private final List<LastCheck> lastChecks = new ArrayList<>(2);
    private String method;
    private RequestTarget target;
    private Placement placement = new Placement("", "", "");
    private HttpServletRequest request;
    private HttpServletResponse response;
    private boolean sideCall;

    /** What is known of a request once it has passed the checks at the door. */
    public record Arrival(Origin origin, RequestTarget target, Headers headers, RequestBody body) {}

    public Exchange(
            String id, HttpServletRequest container, Arrival arrival, Reply reply, HttpServletResponse response) {
        this.id = id;
        this.container = container;
        this.origin = arrival.origin;
        this.target = arrival.target;
        this.headers = arrival.headers;
        this.body = arrival.body;
        this.method = container.getMethod();
        this.reply = reply;
        this.response = response;
        this.parameters = new RequestParameters(headers, body, () -> target.query());
        this.ownRequest = new GatewayRequest(container, this);
        this.request = ownRequest;
    }

    public static Exchange of(ServletRequest request) {
        return (Exchange)
                requireNonNull(request.getAttribute(ATTRIBUTE), "The request did not come through the dispatcher.");
    }

    /** Shown on error pages and in the log. */
    public String id() {
        return id;
    }

    /** The server's own request, for the connection beneath. */
    public HttpServletRequest container() {
        return container;
    }

    public Origin origin() {
        return origin;
    }

    public String method() {
        return method;
    }

    public void setMethod(String changed) {
        method = changed;
    }

    public boolean isGetOrHead() {
        return method.equals("GET") || method.equals("HEAD");
    }

    public RequestTarget target() {
        return target;
    }

    /** After a change of the path, the rest of the chain is chosen anew. */
    public void setTarget(RequestTarget changed) {
        target = changed;
    }

    public Placement placement() {
        return placement;
    }

    public void setPlacement(Placement changed) {
        placement = changed;
    }

    public Headers headers() {
        return headers;
    }

    public RequestBody body() {
        return body;
    }

    public RequestParameters parameters() {
        return parameters;
    }

    public Reply reply() {
        return reply;
    }

    /** The request as the current component was given it, perhaps inside a user's wrapper. */
    public HttpServletRequest request() {
        return request;
    }

    public boolean isWrapped() {
        return !ownRequest.equals(request);
    }

    /** Where the current component writes, perhaps through a user's wrapper. */
    public HttpServletResponse response() {
        return response;
    }

    public void use(HttpServletRequest givenRequest, HttpServletResponse givenResponse) {
        request = givenRequest;
        response = givenResponse;
    }

    /** To be called after {@link RequestBody#replace} or {@link RequestBody#transform}. */
    public void bodyChanged() {
        headers.remove("Content-Length");
        if (body.length() >= 0) {
            headers.add("Content-Length", String.valueOf(body.length()));
        }
        parameters.reset();
    }

    /** A request of the gateway's own, made for the same client and with the same session. */
    Exchange sideCall(Arrival arrival, Reply sideReply, HttpServletResponse sideResponse) {
        Exchange side = new Exchange(id, container, arrival, sideReply, sideResponse);
        side.sideCall = true;
        side.state.putAll(state);
        side.state.remove(Continuation.Slot.class);
        side.state.remove(WholeBodies.class);
        side.sources.putAll(sources);
        return side;
    }

    public boolean isSideCall() {
        return sideCall;
    }

    /** Per-request state, one value of each type. */
    public <T> Optional<T> get(Class<T> key) {
        return Optional.ofNullable(key.cast(state.get(key)));
    }

    public <T> void put(Class<T> key, T value) {
        state.put(key, value);
    }

    /** Lets a filter answer for the AUTH or SESSION source. */
    public void provide(Source source, Function<String, @Nullable String> values) {
        sources.put(source, values);
    }

    public boolean provides(Source source) {
        return sources.containsKey(source);
    }

    @Override
    public @Nullable String value(Source source, String name) {
        return switch (source) {
            case CONST -> name;
            case HEADER -> text(headers.joined(name));
            case RESP -> text(reply.headers().joined(name));
            case COOKIE ->
                text(Cookies.values(headers, name).stream().findFirst().orElse(null));
            case PARAM -> parameters.first(name).orElse(null);
            case ENV -> Environment.value(this, name);
            case AUTH, SESSION -> sources.getOrDefault(source, any -> null).apply(name);
        };
    }

    private static @Nullable String text(@Nullable String value) {
        return value == null ? null : HeaderText.toText(value);
    }

    /** A last word before the servlet. */
    @FunctionalInterface
    public interface LastCheck {
        /** False if it has answered the request itself. */
        boolean passes() throws IOException, ServletException;
    }

    public void beforeServlet(LastCheck check) {
        lastChecks.add(check);
    }

    public boolean passesLastChecks() throws IOException, ServletException {
        for (LastCheck check : lastChecks) {
            if (!check.passes()) {
                return false;
            }
        }
        return true;
    }

    /** Answers with a redirect that no cache keeps. */
    public void redirect(int status, String location) {
        response.setStatus(status);
        response.setHeader("Location", PercentCoding.printable(location));
        response.setHeader("Cache-Control", "no-store");
        response.setContentLength(0);
    }
}
