package io.gatehouse.web.core.exchange;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import jakarta.servlet.http.HttpUpgradeHandler;
import jakarta.servlet.http.Part;
import java.security.Principal;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** The parts of the servlet API that belong to a container's own sessions, logins and threads. Filters get none of them. */
abstract class ContainerlessRequest implements HttpServletRequest {
    private static final String NO_LOGINS = "Users log in at the IdentityCreationFilter, not at the container.";

    @Override
    public @Nullable HttpSession getSession(boolean create) {
        return create ? getSession() : null;
    }

    @Override
    public HttpSession getSession() {
        throw new IllegalStateException("The gateway keeps no container sessions.");
    }

    @Override
    public String changeSessionId() {
        return getSession().getId();
    }

    @Override
    public @Nullable String getRequestedSessionId() {
        return null;
    }

    @Override
    public boolean isRequestedSessionIdValid() {
        return false;
    }

    @Override
    public boolean isRequestedSessionIdFromCookie() {
        return false;
    }

    @Override
    public boolean isRequestedSessionIdFromURL() {
        return false;
    }

    @Override
    public @Nullable String getAuthType() {
        return null;
    }

    @Override
    public @Nullable Principal getUserPrincipal() {
        return null;
    }

    @Override
    public boolean authenticate(HttpServletResponse response) throws ServletException {
        throw new ServletException(NO_LOGINS);
    }

    @Override
    public void login(String user, String password) throws ServletException {
        throw new ServletException(NO_LOGINS);
    }

    /** The container has no caller to forget. */
    @Override
    public void logout() {}

    @Override
    public boolean isAsyncSupported() {
        return false;
    }

    @Override
    public boolean isAsyncStarted() {
        return false;
    }

    @Override
    public AsyncContext startAsync() {
        return getAsyncContext();
    }

    @Override
    public AsyncContext startAsync(ServletRequest request, ServletResponse response) {
        return getAsyncContext();
    }

    @Override
    public AsyncContext getAsyncContext() {
        throw new IllegalStateException("Filters of the gateway are synchronous.");
    }

    @Override
    public <T extends HttpUpgradeHandler> T upgrade(Class<T> handler) throws ServletException {
        throw new ServletException("Only a connector can upgrade a connection.");
    }

    @Override
    public Collection<Part> getParts() {
        throw new IllegalStateException("The gateway does not store the parts of a body; read its stream.");
    }

    @Override
    public @Nullable Part getPart(String name) {
        return getParts().stream()
                .filter(part -> part.getName().equals(name))
                .findFirst()
                .orElse(null);
    }

    @Override
    public @Nullable String getPathTranslated() {
        return null;
    }

    @Override
    public DispatcherType getDispatcherType() {
        return DispatcherType.REQUEST;
    }

    @Override
    public String getProtocolRequestId() {
        return "";
    }
}
