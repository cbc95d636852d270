package io.gatehouse.admin.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.ejb.admin.ConsoleLogin;
import io.gatehouse.ejb.admin.ConsoleProviders;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.realm.container.CallerModule;
import io.gatehouse.realm.container.CallerModule.Decision;
import io.gatehouse.realm.flow.CrossOrigin;
import io.gatehouse.realm.passkey.Passkeys;
import io.gatehouse.realm.password.HashingGate;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Tells the container who calls the console. The account is read for each request, so a change holds at once. */
record ConsoleMechanism(ConsoleLogin login, ConsoleProviders providers, int adminPort)
        implements CallerModule.Mechanism {
    private static final Duration LONGEST_VISIT = Duration.ofHours(12);

    /** {@code revocation} is the account's from before the password was checked. */
    record Visitor(String name, long revocation, Optional<ConsoleProviders.Held> outside, Instant since) {
        static final String ATTRIBUTE = Visitor.class.getName();
    }

    @Override
    public Decision decide(HttpServletRequest request, HttpServletResponse response, boolean isProtected)
            throws IOException {
        if (!ConsoleLink.isFromAdminPort(request, adminPort)) {
            return CallerModule.refuse(response, 404, "There is nothing at this address.");
        }
        // The applications behind the gateway may be on the same site, so the cookie's SameSite is not enough.
        boolean reads = request.getMethod().equals("GET") || request.getMethod().equals("HEAD");
        if (!reads
                && CrossOrigin.test(
                        name -> Optional.ofNullable(request.getHeader(name)),
                        request.getServerName() + ":" + request.getServerPort())) {
            return CallerModule.refuse(response, 403, "The form was sent from another site.");
        }
        try {
            String path =
                    request.getRequestURI().substring(request.getContextPath().length());
            if (!reads && path.equals("/enter")) {
                return redirect(request, response, new LoginDialogue(login, providers, request).take());
            }
            if (reads && path.equals("/passkey.js")) {
                response.setContentType("text/javascript;charset=utf-8");
                response.getOutputStream().write(Passkeys.SCRIPT.getBytes(UTF_8));
                response.getOutputStream().close();
                return new CallerModule.Answered();
            }
            if (reads && path.equals(ProviderDialogue.START)) {
                return new ProviderDialogue(providers, request, response).leave();
            }
            if (reads && path.equals(ProviderDialogue.CALLBACK)) {
                return new ProviderDialogue(providers, request, response)
                        .comeBack(new LoginDialogue(login, providers, request));
            }
            if (!reads && path.equals("/leave")) {
                logOut(request);
                return redirect(request, response, LoginDialogue.PAGE + "?note=left");
            }
            if (!isProtected) {
                return new CallerModule.Anonymous();
            }
            Optional<Decision> caller = caller(request);
            return caller.isPresent()
                    ? caller.get()
                    : redirect(request, response, LoginDialogue.pageFor(request, path));
        } catch (StoreUnavailableException e) {
            return CallerModule.refuse(
                    response, 503, "The gateway's database is not available. Please try again shortly.");
        } catch (HashingGate.BusyException e) {
            return CallerModule.refuse(response, 503, "Too many people are logging in. Please try again shortly.");
        }
    }

    private Optional<Decision> caller(HttpServletRequest request) {
        HttpSession session = request.getSession(false);
        if (session == null || !(session.getAttribute(Visitor.ATTRIBUTE) instanceof Visitor visitor)) {
            return Optional.empty();
        }
        Optional<Decision> named = visitor.outside.isPresent()
                ? providers
                        .current(visitor.outside.get())
                        .filter(person -> !person.roles().isEmpty())
                        .map(person -> new CallerModule.Caller(person.name(), person.roles()))
                : login.admitted(visitor.name)
                        .filter(account -> account.revocation() == visitor.revocation)
                        .map(account -> new CallerModule.Caller(account.name(), login.rolesOf(account)));
        Optional<Decision> caller = named.filter(any -> Instant.now().isBefore(visitor.since.plus(LONGEST_VISIT)));
        if (caller.isEmpty()) {
            session.invalidate();
        }
        return caller;
    }

    private static Decision redirect(HttpServletRequest request, HttpServletResponse response, String page)
            throws IOException {
        if (request.getHeader("Faces-Request") != null) {
            // The page's script then loads it anew, which leads to the login and back.
            return CallerModule.refuse(response, 401, "Please log in again.");
        }
        response.setHeader("Cache-Control", "no-store");
        response.sendRedirect(request.getContextPath() + "/" + page);
        return new CallerModule.Answered();
    }

    @Override
    public void logOut(HttpServletRequest request) {
        HttpSession session = request.getSession(false);
        if (session != null) {
            Object visitor = session.getAttribute(Visitor.ATTRIBUTE);
            session.invalidate();
            if (visitor instanceof Visitor known) {
                known.outside.ifPresent(providers::end);
            }
        }
    }
}
