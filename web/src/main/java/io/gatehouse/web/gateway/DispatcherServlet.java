package io.gatehouse.web.gateway;

import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.SessionReaper;
import io.gatehouse.web.component.Services;
import io.gatehouse.web.component.SessionEnds;
import io.gatehouse.web.monitor.Monitor;
import jakarta.ejb.EJB;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Clock;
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

    private transient @Nullable Gateway gateway;
    private transient @Nullable WorkerShares shares;
    private transient @Nullable Monitor monitor;

    @Override
    public void init() {
        try {
            start();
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

    private void start() {
        ProcessSettings settings = installation.settings();
        // Makes the keys now, so that no request waits for them and a fault stops the deployment.
        keys.signer();
        shares = new WorkerShares(settings.workerThreads());
        gateway = new Gateway(
                new Services(Clock.systemUTC(), settings, installation.database(), keys, new SessionEnds()),
                getServletContext());
        GatewayView view = new GatewayView(gateway);
        configuration.follow(view, gateway::activate);
        monitor = new Monitor(gateway.services(), configuration, view);
        reaper.reap(gateway::stores, gateway.services().sessionEnds()::awaitRoom);
    }

    @Override
    protected void service(HttpServletRequest request, HttpServletResponse response) {
        new Passage(requireNonNull(gateway), requireNonNull(shares), requireNonNull(monitor), request, response).run();
    }

    @Override
    public void destroy() {
        if (monitor != null) {
            monitor.close();
        }
        if (gateway != null) {
            gateway.close();
        }
    }
}
