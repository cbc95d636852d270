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

/** The only servlet that the container knows. It starts the gateway and its own listeners, and is the way in through the container's. */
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
    private transient @Nullable FrontDoor frontDoor;
    private int consolePort;

    @Override
    public void init() {
        try {
            if (!installation.settings().listeners().own()) {
                installation.settings().certificates().requireFitForContainer();
            }
            dispatcher = Dispatcher.start(installation, keys, reaper, configuration, getServletContext());
            writeTimeout = new WriteTimeout(installation.settings().bodyTimeout());
            if (installation.settings().listeners().own()) {
                consolePort = installation.settings().listeners().consolePort();
                frontDoor = FrontDoor.open(installation.settings(), dispatcher);
            }
        } catch (RuntimeException e) {
            // Containers bury the cause under pages of their own; this line is the one for the operator.
            Throwable cause = e;
            while (cause.getCause() != null
                    && !cause.getClass().getName().startsWith("io.gatehouse.")
                    && cause.getClass() != IllegalStateException.class) {
                cause = cause.getCause();
            }
            Logger.getLogger(DispatcherServlet.class.getName()).severe(cause.getMessage());
            destroy();
            throw e;
        }
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) {
        if (request.getLocalPort() == consolePort) {
            // That listener is for the console, and for applications in the same server. It is no way around the
            // limits.
            response.setStatus(HttpServletResponse.SC_NOT_FOUND);
            return;
        }
        ServletSuspension.workFor(request)
                .orElse(requireNonNull(dispatcher))
                .accept(new ServletDownstream(request, response, requireNonNull(writeTimeout)));
    }

    @Override
    public void destroy() {
        if (frontDoor != null) {
            frontDoor.close();
        }
        if (dispatcher != null) {
            dispatcher.close();
        }
        if (writeTimeout != null) {
            writeTimeout.close();
        }
    }
}
