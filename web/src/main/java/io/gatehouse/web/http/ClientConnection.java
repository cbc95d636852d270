package io.gatehouse.web.http;

import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What the servlet API cannot do to a client's connection. */
public final class ClientConnection {
    private static final Logger LOG = Logger.getLogger(ClientConnection.class.getName());

    private ClientConnection() {}

    /**
     * Returns an action that closes the connection without ending the response, so that a reply cut short does not
     * look complete. Both servers would otherwise send the last chunk, even after an exception.
     */
    public static Runnable breaker(HttpServletRequest containerRequest) {
        ServletRequest request = containerRequest;
        while (request instanceof ServletRequestWrapper wrapper
                && !wrapper.getClass().getName().endsWith("RequestFacade")) {
            request = wrapper.getRequest();
        }
        boolean undertow = request.getClass().getName().startsWith("io.undertow.");
        Object connection = undertow
                ? call(request, "getExchange", "getConnection")
                : call(request, "getUnwrappedCoyoteRequest", "getCoyoteRequest", "getContext", "getConnection");
        return () -> call(connection, undertow ? "close" : "closeSilently");
    }

    private static @Nullable Object call(@Nullable Object start, String... methods) {
        Object current = start;
        try {
            for (String method : methods) {
                current = current == null
                        ? null
                        : current.getClass().getMethod(method).invoke(current);
            }
            return current;
        } catch (ReflectiveOperationException e) {
            LOG.log(Level.WARNING, "This server's connections cannot be broken off.", e);
            return null;
        }
    }
}
