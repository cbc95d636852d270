package io.gatehouse.web.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a proxy needs and the servlet API cannot do, reached by reflection in Payara (Grizzly) and WildFly (Undertow). */
public final class ContainerQuirks {
    private static final Logger LOG = Logger.getLogger(ContainerQuirks.class.getName());
    private static final Pattern SCHEME_AND_HOST = Pattern.compile("(?i)^https?://[^/]*");
    private static final ClassValue<Map<String, Method>> METHODS = new ClassValue<>() {
        @Override
        protected Map<String, Method> computeValue(Class<?> type) {
            return new ConcurrentHashMap<>();
        }
    };

    /** What the embedded server shows in place of a path that it must not interpret. */
    private static final String STAND_IN = "/_gatehouse/as-sent";

    private final ServletRequest request;
    private final boolean grizzly;

    public ContainerQuirks(HttpServletRequest containerRequest) {
        ServletRequest inner = containerRequest;
        while (inner instanceof ServletRequestWrapper wrapper && !isPayara(inner)) {
            inner = wrapper.getRequest();
        }
        request = inner;
        grizzly = isPayara(inner);
    }

    private static boolean isPayara(ServletRequest request) {
        return request.getClass().getName().equals("org.apache.catalina.connector.RequestFacade");
    }

    /**
     * An action that closes the connection without ending the response, so that a reply cut short does not look
     * complete. Both servers would otherwise send the last chunk, even after an exception.
     */
    public Runnable breaker() {
        Object connection = grizzly
                ? follow(grizzlyRequest(), "getContext", "getConnection")
                : follow(request, "getExchange", "getConnection");
        return () -> follow(connection, grizzly ? "terminateSilently" : "close");
    }

    /** Where the input of an upgraded connection may be read. Undertow's is safe on its I/O thread only. */
    public Executor upgradedReader() {
        return !grizzly && follow(request, "getExchange", "getIoThread") instanceof Executor thread
                ? thread
                : Runnable::run;
    }

    /** The path as it was sent. Grizzly takes ;jsessionid out of it, and whatever follows. */
    public String rawPath() {
        String seen = ((HttpServletRequest) request).getRequestURI();
        Object original = grizzly
                ? follow(grizzlyRequest(), "getRequest", "getRequestURIRef", "getOriginalRequestURIBC", "toString")
                : null;
        if (original == null || original.equals(seen)) {
            return seen;
        }
        String sent = SCHEME_AND_HOST.matcher(original.toString()).replaceFirst("");
        if (seen.equals(STAND_IN)) {
            return sent;
        }
        if (sent.length() > seen.length() && !sent.startsWith(seen + ";j")) {
            throw new Refusal(400, "On this server, ;jsessionid must be the path's last parameter.");
        }
        return sent.length() > seen.length() ? sent : seen;
    }

    /** Grizzly hands over the bare connection for any request with an Upgrade header, even one that is not upgraded. */
    public boolean leavesChunksUndecoded() {
        return grizzly && Boolean.TRUE.equals(follow(grizzlyRequest(), "getRequest", "isIgnoreContentModifiers"));
    }

    /** Grizzly turns the bytes of a header that are not ASCII into spaces, unless it is given bytes. */
    public void addHeader(HttpServletResponse response, String name, String value) {
        Object headers = grizzly && !isAscii(value)
                ? follow(grizzlyRequest(), "getResponse", "getResponse", "getHeaders")
                : null;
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

    private @Nullable Object grizzlyRequest() {
        return follow(request, "getUnwrappedCoyoteRequest", "getCoyoteRequest");
    }

    /** Calls each method on the result of the one before. */
    private static @Nullable Object follow(@Nullable Object start, String... names) {
        Object current = start;
        try {
            for (String name : names) {
                if (current == null) {
                    return null;
                }
                Map<String, Method> known = METHODS.get(current.getClass());
                Method method = known.get(name);
                if (method == null) {
                    method = current.getClass().getMethod(name);
                    // Spares each call the check of its caller.
                    method.trySetAccessible();
                    known.put(name, method);
                }
                current = method.invoke(current);
            }
            return current;
        } catch (ReflectiveOperationException e) {
            LOG.log(Level.WARNING, "This server's internals are not the expected ones.", e);
            return null;
        }
    }
}
