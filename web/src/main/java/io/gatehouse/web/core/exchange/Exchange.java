package io.gatehouse.web.core.exchange;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.condition.Facts;
import io.gatehouse.config.condition.Source;
import io.gatehouse.http.Cookies;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Origin;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.http.parameters.OwnField;
import io.gatehouse.http.parameters.RequestParameters;
import jakarta.servlet.ServletContext;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;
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
    private final Connection connection;
    private final ServletContext servletContext;
    private final Map<String, Object> attributes;
    private final Origin origin;
    private final Headers headers;
    private final RequestBody body;
    private final RequestParameters parameters;
    private final Reply reply;
    private final GatewayRequest ownRequest;

    private final Map<Class<?>, Object> state = new HashMap<>(16);
    private final Map<Source, Function<String, @Nullable String>> sources = new EnumMap<>(Source.class);
    private final List<LastCheck> lastChecks = new ArrayList<>(2);
    private String method;
    private RequestTarget target;
    private Placement placement = new Placement("", "", "");
    private HttpServletRequest request;
    private HttpServletResponse response;
    private boolean sideCall;

    /** What is known of a request once it has been admitted. */
    public record Arrival(
            Connection connection,
            Origin origin,
            String method,
            RequestTarget target,
            Headers headers,
            RequestBody body) {}

    public Exchange(String id, ServletContext servletContext, Arrival arrival, Reply reply) {
        this(id, servletContext, arrival, reply, new HashMap<>(4));
    }

    private Exchange(
            String id, ServletContext servletContext, Arrival arrival, Reply reply, Map<String, Object> attributes) {
        this.id = id;
        this.servletContext = servletContext;
        this.attributes = attributes;
        this.connection = arrival.connection;
        this.origin = arrival.origin;
        this.method = arrival.method;
        this.target = arrival.target;
        this.headers = arrival.headers;
        this.body = arrival.body;
        this.reply = reply;
        this.parameters = new RequestParameters(headers, body, () -> target.query());
        this.ownRequest = new GatewayRequest(this);

        this.request = ownRequest;
        this.response = reply.asServletResponse();
    }

    public static Exchange of(ServletRequest request) {
        return (Exchange)
                requireNonNull(request.getAttribute(ATTRIBUTE), "The request did not come through the dispatcher.");
    }

    /** Shown on error pages and in the log. */
    public String id() {
        return id;
    }

    public Connection connection() {
        return connection;
    }

    ServletContext servletContext() {
        return servletContext;
    }

    /** A request attribute, as users' filters, scripts and the ENV source see it. */
    public @Nullable Object attribute(String name) {
        Object own = attributes.get(name);
        return own != null ? own : connection.attributes().apply(name);
    }

    /** Null removes. */
    public void setAttribute(String name, @Nullable Object value) {
        if (value == null) {
            attributes.remove(name);
        } else {
            attributes.put(name, value);
        }
    }

    /** Of those that have been set. */
    public List<String> attributeNames() {
        return List.copyOf(attributes.keySet());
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

    /** Whether a user's wrapper stands before the response. */
    public boolean isResponseWrapped() {
        return !reply.asServletResponse().equals(response);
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

    /** See {@link OwnField#take}. */
    public List<String> takeField(String name, boolean needed) {
        List<String> values = OwnField.take(headers, body, name, needed);
        if (!values.isEmpty()) {
            bodyChanged();
        }
        return values;
    }

    /** A GET with these headers and no session, which can go on after this request has ended. Its response goes nowhere. */
    public Exchange detachedCopy(Headers copiedHeaders) {
        Exchange copy = new Exchange(
                id,
                servletContext,
                new Arrival(
                        connection.detached(),
                        origin,
                        "GET",
                        target,
                        copiedHeaders,
                        new RequestBody(InputStream::nullInputStream, 0)),
                new Reply(new BufferedSink(), true),
                new HashMap<>(attributes));
        copy.placement = placement;
        return copy;
    }

    /** A request of the gateway's own, made for the same client and with the same session. */
    Exchange sideCall(Arrival arrival, Reply sideReply) {
        Exchange side = new Exchange(id, servletContext, arrival, sideReply, attributes);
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
