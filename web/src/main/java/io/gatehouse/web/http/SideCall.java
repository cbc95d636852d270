package io.gatehouse.web.http;

import static java.util.Objects.requireNonNullElse;

import jakarta.servlet.ServletException;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/** A request that the gateway itself makes to one of its servlets, such as for an error page or a login page. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
public record SideCall(String method, String uri, Headers headers, byte @Nullable [] body) {
    @SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
    public record Answer(int status, Headers headers, byte[] body) {}

    private static final int MAX_ANSWER_BYTES = 4 << 20;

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
        Capture capture = new Capture(parent.response());
        Reply reply = new Reply(capture, false, capture::addHeader);
        GatewayResponse response = new GatewayResponse(capture, reply);
        Exchange side = parent.sideCall(
                new Exchange.Arrival(
                        parent.origin(),
                        RequestTarget.parse(parts[0], parts.length == 2 ? parts[1] : null),
                        headers,
                        new RequestBody(() -> in, bytes.length)),
                reply,
                response);
        side.setMethod(method);
        side.setPlacement(new Placement("", "", side.target().path()));
        target.serve(side);
        response.drainWriter();
        reply.commit();
        return new Answer(reply.status(), reply.headers(), capture.bytes.toByteArray());
    }

    /** Stands in for the container beneath a {@link Reply}, and keeps the body. */
    private static final class Capture extends HttpServletResponseWrapper {
        private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

        Capture(HttpServletResponse response) {
            super(response);
        }

        @Override
        public ServletOutputStream getOutputStream() {
            return new BlockingOutput(
                    () -> {
                        if (bytes.size() > MAX_ANSWER_BYTES) {
                            throw new Refusal(502, "A page that the gateway fetched is larger than 4 MB.");
                        }
                        return bytes;
                    },
                    bytes);
        }

        @Override
        public void setStatus(int status) {}

        @Override
        public void addHeader(String name, String value) {}

        @Override
        public void flushBuffer() {}

        @Override
        public boolean isCommitted() {
            return false;
        }

        @Override
        public void reset() {
            bytes.reset();
        }
    }
}
