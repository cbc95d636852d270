package io.gatehouse.web.core.exchange;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.http.RequestTarget;
import jakarta.servlet.ServletException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A request that the gateway itself makes to one of its servlets, such as for an error page or a login page. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
public record SideCall(String method, String uri, Headers headers, byte @Nullable [] body) {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
    public record Answer(int status, Headers headers, byte[] body) {}

    /** A servlet with the filters that are mapped to its name. */
    @FunctionalInterface
    public interface Target {
        void serve(Exchange exchange) throws IOException, ServletException;
    }

    /** Of the client's headers, only what helps to choose a language. */
    public static Headers languageOf(Exchange exchange) {
        Headers headers = new Headers();
        exchange.headers().all("Accept-Language").forEach(value -> headers.add("Accept-Language", value));
        return headers;
    }

    /** Throws what the servlet throws, mostly a {@link Refusal}. */
    public Answer run(Exchange parent, Target target) throws IOException, ServletException {
        String[] parts = uri.split("\\?", 2);
        byte[] bytes = requireNonNullElse(body, new byte[0]);
        InputStream in = new ByteArrayInputStream(bytes);
        BufferedSink sink = new BufferedSink();
        Reply reply = new Reply(sink, false);
        Exchange side = parent.sideCall(
                new Exchange.Arrival(
                        parent.connection(),
                        parent.origin(),
                        method,
                        RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null),
                        headers,
                        new RequestBody(() -> in, bytes.length)),
                reply);
        side.setPlacement(new Placement("", "", side.target().path()));
        target.serve(side);
        reply.finish();
        return new Answer(reply.status(), reply.headers(), sink.toByteArray());
    }
}
