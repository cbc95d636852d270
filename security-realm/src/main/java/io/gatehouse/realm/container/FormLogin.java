package io.gatehouse.realm.container;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.realm.container.CallerModule.Decision;
import io.gatehouse.realm.flow.CrossOrigin;
import io.gatehouse.realm.password.HashingGate;
import io.gatehouse.realm.users.RoleMapping;
import io.gatehouse.realm.users.SourceUnavailableException;
import io.gatehouse.realm.users.Users;
import io.gatehouse.realm.users.Verification;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The dialogue of form login. The pages are paths within the WAR. */
record FormLogin(Users users, RoleMapping roles, String loginPage, String errorPage) implements CallerModule.Mechanism {
    private static final String USER = "io.gatehouse.user";
    private static final String ROLES = "io.gatehouse.roles";
    private static final String RETURN_TO = "io.gatehouse.returnTo";

    @Override
    public Decision decide(HttpServletRequest request, HttpServletResponse response, boolean isProtected)
            throws IOException {
        if (request.getMethod().equals("POST") && request.getRequestURI().endsWith("/j_security_check")) {
            return logIn(request, response);
        }
        HttpSession session = request.getSession(false);
        if (session != null
                && session.getAttribute(USER) instanceof String user
                && session.getAttribute(ROLES) instanceof String[] held) {
            return new CallerModule.Caller(user, Set.of(held));
        }
        if (!isProtected) {
            return new CallerModule.Anonymous();
        }
        if (request.getMethod().equals("GET")
                && List.of("navigate", "").contains(requireNonNullElse(request.getHeader("Sec-Fetch-Mode"), ""))) {
            // With two leading slashes the path would name another host.
            String path = request.getRequestURI().replaceFirst("^[/\\\\]+", "/");
            request.getSession()
                    .setAttribute(
                            RETURN_TO, request.getQueryString() == null ? path : path + "?" + request.getQueryString());
        }
        return redirect(response, request.getContextPath() + loginPage);
    }

    private Decision logIn(HttpServletRequest request, HttpServletResponse response) throws IOException {
        if (CrossOrigin.test(
                name -> Optional.ofNullable(request.getHeader(name)),
                request.getServerName() + ":" + request.getServerPort())) {
            return CallerModule.refuse(response, 403, "The login form was sent from another site.");
        }
        if (request.getCharacterEncoding() == null) {
            request.setCharacterEncoding("UTF-8");
        }
        Verification result;
        try {
            result = users.verify(
                    requireNonNullElse(request.getParameter("j_username"), ""),
                    requireNonNullElse(request.getParameter("j_password"), ""),
                    request.getRemoteAddr());
        } catch (SourceUnavailableException e) {
            request.getServletContext().log(e.getMessage());
            return CallerModule.refuse(response, 503, "The directory is not available. Please try again shortly.");
        } catch (HashingGate.BusyException e) {
            return CallerModule.refuse(response, 503, "Too many people are logging in. Please try again shortly.");
        }
        if (result instanceof Verification.Throttled throttled) {
            response.setHeader(
                    "Retry-After", String.valueOf(throttled.retryAfter().toSeconds()));
            return CallerModule.refuse(response, 429, "Too many failed attempts. Please try again later.");
        }
        if (result instanceof Verification.Uncheckable) {
            return CallerModule.refuse(
                    response, 503, "This password cannot be checked. Please tell the administrator.");
        }
        if (!(result instanceof Verification.Accepted accepted)) {
            return redirect(response, request.getContextPath() + errorPage);
        }
        // A new session: nothing of an earlier user, or of a planted cookie, carries over.
        Object returnTo = request.getSession().getAttribute(RETURN_TO);
        request.getSession().invalidate();
        HttpSession session = request.getSession();
        request.changeSessionId();
        session.setAttribute(USER, accepted.user().name());
        session.setAttribute(ROLES, roles.roles(accepted.user().groups(), "").toArray(String[]::new));
        return redirect(response, returnTo instanceof String path ? path : request.getContextPath() + "/");
    }

    private static Decision redirect(HttpServletResponse response, String location) throws IOException {
        response.sendRedirect(location);
        return new CallerModule.Answered();
    }

    @Override
    public void logOut(HttpServletRequest request) {
        HttpSession session = request.getSession(false);
        if (session != null) {
            session.invalidate();
        }
    }
}
