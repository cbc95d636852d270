package io.gatehouse.api;

import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.admin.ConsoleLink;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.users.ApiTokens;
import io.gatehouse.realm.container.CallerModule;
import jakarta.ejb.EJB;
import jakarta.servlet.ServletContextEvent;
import jakarta.servlet.ServletContextListener;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Tells the container whose token calls, and with which role. */
public class TokenAuthentication implements ServletContextListener, CallerModule.Mechanism {
    @EJB
    Installation installation;

    @Override
    public void contextInitialized(ServletContextEvent event) {
        CallerModule.register(this, event.getServletContext());
    }

    @Override
    public void contextDestroyed(ServletContextEvent event) {
        CallerModule.unregister(event.getServletContext());
    }

    @Override
    public CallerModule.Decision decide(HttpServletRequest request, HttpServletResponse response, boolean isProtected)
            throws IOException {
        if (!ConsoleLink.isFromAdminPort(request, installation.settings().adminPort())) {
            return CallerModule.refuse(response, 404, "There is nothing at this address.");
        }
        if (!isProtected) {
            return new CallerModule.Anonymous();
        }
        try {
            Optional<ApiTokens.Token> token = Optional.ofNullable(request.getHeader("Authorization"))
                    .filter(header -> header.regionMatches(true, 0, "Bearer ", 0, 7))
                    .flatMap(header -> new ApiTokens(installation.database().pool())
                            .use(header.substring(7).strip()));
            if (token.isPresent()) {
                return new CallerModule.Caller(
                        token.get().name() + " (API token)", Set.of(token.get().role()));
            }
            response.setHeader("WWW-Authenticate", "Bearer realm=\"gatehouse\"");
            Problem.send(
                    response, 401, "The token is missing, unknown or expired. 'gatehouse api-token add' makes one.");
        } catch (StoreUnavailableException e) {
            Problem.send(response, 503, "The gateway's database is not available. Please try again shortly.");
        }
        return new CallerModule.Answered();
    }
}
