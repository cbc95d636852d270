package io.gatehouse.web.entry;

import static io.gatehouse.web.entry.Internals.follow;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.gatehouse.http.Refusal;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.concurrent.Executor;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Payara, whose listener is Grizzly. */
record Payara(HttpServletRequest request) implements Container {
    private static final Pattern SCHEME_AND_HOST = Pattern.compile("(?i)^https?://[^/]*");

    private static final int WRITE_QUEUE_BYTES = 32 << 10;

    static boolean made(ServletRequest request) {
        return request.getClass().getName().equals("org.apache.catalina.connector.RequestFacade");
    }

    /** Grizzly takes ;jsessionid out of the path, and whatever follows. */
    @Override
    public String rawPath() {
        String seen = request.getRequestURI();
        Object original =
                follow(grizzlyRequest(), "getRequest", "getRequestURIRef", "getOriginalRequestURIBC", "toString");
        if (original == null || original.equals(seen)) {
            return seen;
        }
        String sent = SCHEME_AND_HOST.matcher(original.toString()).replaceFirst("");

        if (sent.length() > seen.length() && !sent.startsWith(seen + ";j")) {
            throw new Refusal(400, "On this server, ;jsessionid must be the path's last parameter.");
        }
        return sent.length() > seen.length() ? sent : seen;
    }

    /** Grizzly hands over the bare connection for any request with an Upgrade header, even one that is not upgraded. */
    @Override
    public boolean leavesChunksUndecoded() {
        return Boolean.TRUE.equals(follow(grizzlyRequest(), "getRequest", "isIgnoreContentModifiers"));
    }

    /** Grizzly turns the bytes of a header that are not ASCII into spaces, unless it is given bytes. */
    @Override
    public void addHeader(HttpServletResponse response, String name, String value) {
        Object headers = !isAscii(value) ? follow(grizzlyRequest(), "getResponse", "getResponse", "getHeaders") : null;
        if (headers == null && name.equalsIgnoreCase("Date")) {
            // Payara would send an added Date twice.
            response.setHeader(name, value);
            return;
        }
        if (headers == null) {
            response.addHeader(name, value);
            return;
        }
        try {
            Object slot = headers.getClass().getMethod("addValue", String.class).invoke(headers, name);
            slot.getClass().getMethod("setBytes", byte[].class).invoke(slot, (Object) value.getBytes(ISO_8859_1));
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("This server cannot send the header " + name + ".", e);
        }
    }

    private static boolean isAscii(String value) {
        for (int i = 0; i < value.length(); i++) {
            if (value.charAt(i) > '~') {
                return false;
            }
        }
        return true;
    }

    @Override
    public Runnable connectionCloser() {
        Object connection = follow(grizzlyRequest(), "getContext", "getConnection");
        return () -> follow(connection, "terminateSilently");
    }

    /** Left alone, Grizzly queues four times the socket's buffer for each client, which can be 10 MB. */
    @Override
    public void limitWriteQueue() {
        Internals.set(
                follow(grizzlyRequest(), "getContext", "getConnection"),
                "setMaxAsyncWriteQueueSize",
                WRITE_QUEUE_BYTES);
    }

    @Override
    public Executor upgradedReader() {
        return Runnable::run;
    }

    private @Nullable Object grizzlyRequest() {
        return follow(request, "getUnwrappedCoyoteRequest", "getCoyoteRequest");
    }
}
