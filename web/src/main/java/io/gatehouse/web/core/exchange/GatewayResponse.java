package io.gatehouse.web.core.exchange;

import static java.util.Objects.requireNonNull;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.SetCookie;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.time.Instant;
import java.util.Collection;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The servlet API's view of a {@link Reply}. */
final class GatewayResponse implements HttpServletResponse {
    private static final String CONTENT_TYPE = "Content-Type";

    private static final int BUFFER_SIZE = 8192;

    private final Reply reply;
    private final ServletOutputStream output;
    private String charset = "UTF-8";
    private Locale locale = Locale.getDefault();
    private @Nullable PrintWriter writer;

    GatewayResponse(Reply reply) {
        this.reply = reply;
        this.output = new BlockingOutput(reply::body, reply::flush);
    }

    @Override
    public void setStatus(int status) {
        reply.setStatus(status);
    }

    @Override
    public int getStatus() {
        return reply.status();
    }

    @Override
    public void addHeader(String name, String value) {
        reply.headers().add(name, value);
    }

    @Override
    public void setHeader(String name, @Nullable String value) {
        reply.headers().remove(name);
        if (value != null) {
            addHeader(name, value);
        }
    }

    @Override
    public void addIntHeader(String name, int value) {
        addHeader(name, String.valueOf(value));
    }

    @Override
    public void setIntHeader(String name, int value) {
        setHeader(name, String.valueOf(value));
    }

    @Override
    public void addDateHeader(String name, long date) {
        addHeader(name, HeaderText.date(Instant.ofEpochMilli(date)));
    }

    @Override
    public void setDateHeader(String name, long date) {
        setHeader(name, HeaderText.date(Instant.ofEpochMilli(date)));
    }

    @Override
    public void addCookie(Cookie cookie) {
        StringBuilder line = new StringBuilder(cookie.getName() + "=" + cookie.getValue());
        cookie.getAttributes().forEach((name, value) -> {
            boolean flag = name.equalsIgnoreCase("Secure") || name.equalsIgnoreCase("HttpOnly");
            if (!flag || !value.equals("false")) {
                line.append("; ").append(name).append(flag ? "" : "=" + value);
            }
        });
        addHeader(SetCookie.HEADER, line.toString());
    }

    @Override
    public boolean containsHeader(String name) {
        return reply.headers().has(name);
    }

    @Override
    public @Nullable String getHeader(String name) {
        return reply.headers().first(name);
    }

    @Override
    public Collection<String> getHeaders(String name) {
        return reply.headers().all(name);
    }

    @Override
    public Collection<String> getHeaderNames() {
        return reply.headers().names();
    }

    @Override
    public void setContentType(@Nullable String type) {
        setHeader(CONTENT_TYPE, type);
    }

    @Override
    public @Nullable String getContentType() {
        return getHeader(CONTENT_TYPE);
    }

    @Override
    public void setCharacterEncoding(String encoding) {
        charset = encoding;
        reply.headers().rewrite(CONTENT_TYPE, type -> Optional.of(HeaderText.mediaType(type) + ";charset=" + encoding));
    }

    @Override
    public String getCharacterEncoding() {
        return HeaderText.parameter(getContentType(), "charset").orElse(charset);
    }

    @Override
    public void setContentLength(int length) {
        setContentLengthLong(length);
    }

    @Override
    public void setContentLengthLong(long length) {
        setHeader("Content-Length", length < 0 ? null : String.valueOf(length));
    }

    @Override
    public void sendError(int status) {
        sendError(status, "The request was refused.");
    }

    @Override
    public void sendError(int status, String reason) {
        Refusal refusal = new Refusal(status, reason);
        Stream.of("WWW-Authenticate", "Retry-After", "Allow")
                .filter(this::containsHeader)
                .forEach(name ->
                        refusal.withHeader(name, requireNonNull(reply.headers().joined(name))));
        throw refusal;
    }

    @Override
    public void sendRedirect(String location) {
        setStatus(SC_FOUND);
        setHeader("Location", location);
        setContentLength(0);
    }

    @Override
    public ServletOutputStream getOutputStream() {
        return output;
    }

    @Override
    public PrintWriter getWriter() throws IOException {
        if (writer == null) {
            setCharacterEncoding(getCharacterEncoding());
            writer = new PrintWriter(new OutputStreamWriter(output, charset));
        }
        return writer;
    }

    @Override
    public void flushBuffer() throws IOException {
        drainWriter();
        reply.flush();
    }

    /** Passes on what a writer still holds. */
    void drainWriter() {
        if (writer != null) {
            writer.flush();
        }
    }

    @Override
    public boolean isCommitted() {
        return reply.isCommitted();
    }

    @Override
    public void reset() {
        writer = null;
        if (!reply.reset()) {
            throw new IllegalStateException("Part of the response has been sent.");
        }
    }

    @Override
    public void resetBuffer() {
        if (!reply.resetBody()) {
            throw new IllegalStateException("Part of the response has been sent.");
        }
    }

    @Override
    public void setLocale(Locale language) {
        locale = language;
        setHeader("Content-Language", language.toLanguageTag());
    }

    @Override
    public Locale getLocale() {
        return locale;
    }

    /** The listener chooses its buffers. */
    @Override
    public void setBufferSize(int size) {}

    @Override
    public int getBufferSize() {
        return BUFFER_SIZE;
    }

    /** Sessions never travel in URLs. */
    @Override
    public String encodeURL(String url) {
        return url;
    }

    @Override
    public String encodeRedirectURL(String url) {
        return url;
    }
}
