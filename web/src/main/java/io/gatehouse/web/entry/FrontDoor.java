package io.gatehouse.web.entry;

import io.gatehouse.edge.server.EdgeServer;
import io.gatehouse.edge.server.Limits;
import io.gatehouse.edge.server.ServerExchange;
import io.gatehouse.ejb.ListenerSettings;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.dispatch.Dispatcher;
import io.gatehouse.web.entry.acme.StoredCertificates;
import io.gatehouse.web.entry.tls.Listeners;
import java.util.Optional;
import java.util.logging.Logger;

/** The gateway's own listeners: the public ports, and the admin port with the console behind it. */
final class FrontDoor implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(FrontDoor.class.getName());
    private static final int ADMIN_CONNECTIONS = 512;
    private static final int ADMIN_THREADS = 64;

    private final ListenerSettings settings;
    private final Dispatcher dispatcher;
    private final ConsoleProxy console;
    private final EdgeServer clients;
    /** With limits of its own, so that a flood of the public ports leaves the operator a way in. */
    private final EdgeServer admins;

    private final Listeners listeners;
    private volatile Optional<StoredCertificates> stored = Optional.empty();

    private FrontDoor(ProcessSettings process, Dispatcher dispatcher) {
        this.settings = process.listeners();
        this.dispatcher = dispatcher;
        this.console = new ConsoleProxy(settings.consolePort());
        long heap = Runtime.getRuntime().maxMemory();
        this.clients = new EdgeServer(
                "public",
                limits(
                        process,
                        settings.connections(),
                        settings.connectionsPerAddress(),
                        process.workerThreads(),
                        heap / 5),
                exchange -> {
                    if (stored.isEmpty() || !stored.get().answersChallenge(exchange)) {
                        dispatch(exchange);
                    }
                });
        this.admins = new EdgeServer(
                "admin",
                limits(process, ADMIN_CONNECTIONS, ADMIN_CONNECTIONS / 4, ADMIN_THREADS, heap / 50),
                exchange -> {
                    if (ConsoleProxy.isFor(exchange.request())) {
                        console.serve(exchange);
                    } else {
                        dispatch(exchange);
                    }
                });
        this.listeners = new Listeners(
                process, clients, admins, dispatcher.services().keys().certificateWatch());
    }

    static FrontDoor open(ProcessSettings process, Dispatcher dispatcher) {
        FrontDoor door = new FrontDoor(process, dispatcher);
        try {
            door.listen(dispatcher.services());
            return door;
        } catch (RuntimeException e) {
            door.release();
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    /** Stored certificates are served from the first connection on, and nothing is ordered before a challenge can come in. */
    private void listen(Services services) {
        stored = Optional.of(new StoredCertificates(services, listeners::serveIssued));
        dispatcher.onActivation(listeners::follow);
        stored.ifPresent(StoredCertificates::start);
    }

    private static Limits limits(ProcessSettings process, int connections, int perAddress, int threads, long memory) {
        ListenerSettings own = process.listeners();
        return new Limits(
                connections,
                perAddress,
                own.headerTimeout(),
                own.idleTimeout(),
                process.bodyTimeout(),
                own.leastRate(),
                own.streams(),
                own.resets(),
                own.continuations(),
                threads,
                memory,
                process.trustedProxies());
    }

    private void dispatch(ServerExchange exchange) {
        EdgeDownstream.serve(exchange, dispatcher);
    }

    /** Turns readiness off, gives a load balancer time to notice, and lets the requests under way finish. */
    @Override
    public void close() {
        dispatcher.announceStop();
        try {
            Thread.sleep(settings.shutdownDelay().toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        // So that no reload opens a port again.
        listeners.close();
        if (!clients.drain(settings.shutdownTimeout())) {
            LOG.warning("Requests that have not ended within gatehouse.shutdown-timeout are broken off.");
        }
        release();
    }

    private void release() {
        stored.ifPresent(StoredCertificates::close);
        listeners.close();
        clients.close();
        admins.close();
        console.close();
    }
}
