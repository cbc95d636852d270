package io.gatehouse.web.dispatch;

import io.gatehouse.ejb.ConfigurationService;
import io.gatehouse.ejb.Installation;
import io.gatehouse.ejb.KeyManager;
import io.gatehouse.ejb.SessionReaper;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.SessionEnds;
import io.gatehouse.web.core.component.Threads;
import io.gatehouse.web.core.exchange.Downstream;
import io.gatehouse.web.dispatch.monitor.Monitor;
import jakarta.servlet.ServletContext;
import java.time.Clock;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** The gateway of one node, as the ways in see it. */
public final class Dispatcher implements Consumer<Downstream>, AutoCloseable {
    private final Gateway gateway;
    private final Bulkhead bulkhead;
    private final Monitor monitor;
    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Threads.named("waiting"));

    private Dispatcher(Gateway gateway, Monitor monitor) {
        this.gateway = gateway;
        this.bulkhead = new Bulkhead(
                gateway.services().settings().workerThreads(),
                Runtime.getRuntime().maxMemory() / 10,
                System::nanoTime);
        this.monitor = monitor;
        ScheduledFuture<?> unused = timer.scheduleWithFixedDelay(bulkhead::refuseOverdue, 1, 1, TimeUnit.SECONDS);
    }

    /** Puts the configuration into service, or throws. */
    public static Dispatcher start(
            Installation installation,
            KeyManager keys,
            SessionReaper reaper,
            ConfigurationService configuration,
            ServletContext servletContext) {
        // Makes the keys now, so that no request waits for them and a fault stops the deployment.
        keys.signer();
        Gateway gateway = new Gateway(
                new Services(
                        Clock.systemUTC(), installation.settings(), installation.database(), keys, new SessionEnds()),
                servletContext);
        try {
            GatewayView view = new GatewayView(gateway);
            configuration.follow(view, gateway::activate);
            reaper.reap(gateway::stores, gateway.services().sessionEnds()::awaitRoom);
            return new Dispatcher(gateway, new Monitor(gateway.services(), configuration, view));
        } catch (RuntimeException e) {
            gateway.close();
            throw e;
        }
    }

    /** Answers a request on the calling thread, which may wait. Never throws. */
    @Override
    public void accept(Downstream downstream) {
        new RequestHandler(gateway, bulkhead, monitor, downstream, Optional.empty()).run();
    }

    public Services services() {
        return gateway.services();
    }

    /** Tells of the configuration in service, and of each later one just before its first request. To throw is to refuse it. */
    public void onActivation(Consumer<Activation> follower) {
        gateway.onActivation(follower);
    }

    /** From now on the node says that it is not ready. It still serves. */
    public void announceStop() {
        gateway.announceStop();
    }

    @Override
    public void close() {
        timer.shutdownNow();
        monitor.close();
        gateway.close();
    }
}
