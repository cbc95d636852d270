package io.gatehouse.admin.frame;

import io.gatehouse.ejb.admin.CallerAddress;
import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.ejb.admin.Fault;
import jakarta.faces.application.ViewExpiredException;
import jakarta.servlet.Filter;
import jakarta.servlet.FilterChain;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Sets the headers of every response, and shows the error page for a page that cannot be made. */
public class ConsoleFilter implements Filter {

    @Override
    public void doFilter(ServletRequest request, ServletResponse given, FilterChain chain)
            throws IOException, ServletException {
        HttpServletResponse response = (HttpServletResponse) given;
        protect((HttpServletRequest) request, response);
        CallerAddress.set(ConsoleLink.addressOf((HttpServletRequest) request));
        try {
            chain.doFilter(request, response);
        } catch (ServletException | RuntimeException e) {
            Optional<Fault> fault = Fault.behind(e).or(() -> expiry(e));
            if (fault.isEmpty() || response.isCommitted()) {
                throw e;
            }
            response.reset();
            protect((HttpServletRequest) request, response);
            response.setStatus(fault.get().status());
            request.setAttribute("fault", fault.get());
            // Tells Faces that the error page is no answer to a form of its own.
            request.setAttribute(RequestDispatcher.ERROR_MESSAGE, fault.get().text());
            request.getRequestDispatcher("/error.xhtml").forward(request, response);
        } finally {
            CallerAddress.clear();
        }
    }

    private static void protect(HttpServletRequest request, HttpServletResponse response) {
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("X-Frame-Options", "DENY");
        response.setHeader("Referrer-Policy", "same-origin");
        response.setHeader("Cross-Origin-Opener-Policy", "same-origin");
        if (!request.getServletPath().startsWith(KnownAddressesFilter.RESOURCES)) {
            response.setHeader("Cache-Control", "no-store");
        }
    }

    private static Optional<Fault> expiry(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .filter(ViewExpiredException.class::isInstance)
                .findFirst()
                .map(any -> new Fault(400, "The page was too old, so nothing was changed. Please open it again."));
    }
}
