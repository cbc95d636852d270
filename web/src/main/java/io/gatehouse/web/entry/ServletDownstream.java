package io.gatehouse.web.entry;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestBody;
import io.gatehouse.web.core.exchange.ClientStream;
import io.gatehouse.web.core.exchange.Connection;
import io.gatehouse.web.core.exchange.Downstream;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** A request that came through one of the container's listeners. */
final class ServletDownstream implements Downstream {
    private final HttpServletRequest request;
    private final HttpServletResponse response;
    private final Container container;
    private final Connection connection;
    private final WriteTimeout writeTimeout;
    private @Nullable OutputStream body;

    ServletDownstream(HttpServletRequest request, HttpServletResponse response, WriteTimeout writeTimeout) {
        this.writeTimeout = writeTimeout;
        this.request = request;
        this.response = response;
        this.container = Container.of(request);
        this.connection = new Connection(
                request.isSecure(),
                request.getProtocol(),
                request.getRemoteAddr(),
                request.getRemotePort(),
                request.getLocalAddr(),
                request.getLocalPort(),
                request::getAttribute);
    }

    @Override
    public Connection connection() {
        return connection;
    }

    @Override
    public String method() {
        return request.getMethod();
    }

    @Override
    public String rawPath() {
        return container.rawPath();
    }

    @Override
    public @Nullable String query() {
        return request.getQueryString();
    }

    @Override
    public String defaultAuthority() {
        return request.getServerName() + ":" + request.getServerPort();
    }

    @Override
    public List<Headers.Line> headers() {
        List<Headers.Line> lines = new ArrayList<>();
        Set<String> seen = new HashSet<>();
        for (String name : Collections.list(request.getHeaderNames())) {
            // A server may list a name once for each spelling.
            if (seen.add(name.toLowerCase(Locale.ROOT))) {
                List<String> values = Collections.list(request.getHeaders(name));
                // HTTP/2 sends each cookie on a line of its own.
                (name.equalsIgnoreCase("Cookie") ? List.of(String.join("; ", values)) : values)
                        .forEach(value -> lines.add(new Headers.Line(name, value)));
            }
        }
        return lines;
    }

    @Override
    public RequestBody requestBody(boolean chunked) throws IOException {
        if (chunked) {
            if (request.getHeader("Upgrade") != null && container.leavesChunksUndecoded()) {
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

    @Override
    public void head(int status, Headers headers) {
        response.setStatus(status);
        headers.forEach(line -> container.addHeader(response, line.name(), line.value()));
    }

    @Override
    public OutputStream body() throws IOException {
        if (body == null) {
            container.limitWriteQueue();
            body = writeTimeout.watch(response.getOutputStream(), container.connectionCloser());
        }
        return body;
    }

    @Override
    public void flush() throws IOException {
        body().flush();
        response.flushBuffer();
    }

    @Override
    public boolean isSent() {
        return response.isCommitted();
    }

    @Override
    public void reset() {
        response.reset();
        body = null;
    }

    @Override
    public void abort() {
        container.connectionCloser().run();
    }

    @Override
    public long footprint() {
        return connection.secure() ? 100 << 10 : 60 << 10;
    }

    @Override
    public Suspension suspend(Runnable onEnd) {
        return ServletSuspension.start(request, onEnd);
    }

    @Override
    public ClientStream keepOpen(boolean endless, Runnable onClientGone) throws IOException {
        return AsyncResponse.start(request, body(), container.connectionCloser(), onClientGone);
    }

    @Override
    public void upgrade(ClientStream.Listener listener, Executor executor) throws IOException {
        container.limitWriteQueue();
        try {
            request.upgrade(UpgradedConnection.Handler.class)
                    .handOverTo(new UpgradedConnection(container, writeTimeout, listener, executor));
        } catch (ServletException e) {
            throw new IllegalStateException("The server cannot upgrade the connection.", e);
        }
    }
}
