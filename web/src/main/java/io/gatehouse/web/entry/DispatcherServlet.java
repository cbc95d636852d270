package io.gatehouse.web.entry;

import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.SessionReaper;
import io.gatehouse.web.dispatch.Dispatcher;
import jakarta.ejb.EJB;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** The only servlet that the container knows. Every request but the console's enters here. */
public class DispatcherServlet extends HttpServlet {
    private static final long serialVersionUID = 1L;

    @EJB
    transient Installation installation;

    @EJB
    transient KeyManager keys;

    @EJB
    transient SessionReaper reaper;

    @EJB
    transient ConfigurationService configuration;

    private transient @Nullable Dispatcher dispatcher;
    private transient @Nullable WriteTimeout writeTimeout;

    @Override
    public void init() {
        try {
            dispatcher = Dispatcher.start(installation, keys, reaper, configuration, getServletContext());
            writeTimeout = new WriteTimeout(installation.settings().bodyTimeout());
        } catch (RuntimeException e) {
            // Containers bury the cause under pages of their own; this line is the one for the operator.
            Throwable cause = e;
            while (cause.getCause() != null
                    && !cause.getClass().getName().startsWith("io.gatehouse.")
                    && cause.getClass() != IllegalStateException.class) {
                cause = cause.getCause();
            }
            Logger.getLogger(DispatcherServlet.class.getName()).severe(cause.getMessage());
            throw e;
        }
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) {
        ServletSuspension.workFor(request)
                .orElse(requireNonNull(dispatcher))
                .accept(new ServletDownstream(request, response, requireNonNull(writeTimeout)));
    }

    @Override
    public void destroy() {
        if (dispatcher != null) {
            dispatcher.close();
        }
        if (writeTimeout != null) {
            writeTimeout.close();
        }
    }
}
