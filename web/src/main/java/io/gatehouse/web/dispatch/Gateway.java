package io.gatehouse.web.dispatch;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.ejb.ConsoleSettings;
import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.core.component.Threads;
import jakarta.servlet.ServletContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The running gateway: the current snapshot, and what outlives it. */
final class Gateway implements AutoCloseable {
    private final ComponentCatalog catalog = new ComponentCatalog();
    private final SharedResources shared = new SharedResources();
    private final AtomicReference<@Nullable Snapshot> current = new AtomicReference<>();
    private final ExecutorService closer = new ThreadPoolExecutor(
            0,
            1,
            1,
            TimeUnit.MINUTES,
            new LinkedBlockingQueue<>(),
            Threads.named("reload"),
            new ThreadPoolExecutor.CallerRunsPolicy());
    private Consumer<Activation> listeners = activation -> {};
    private final Services services;
    private final ServletContext servletContext;
    private volatile boolean stopping;

    Gateway(Services services, ServletContext servletContext) {
        this.services = services;
        this.servletContext = servletContext;
    }

    void announceStop() {
        stopping = true;
    }

    boolean isStopping() {
        return stopping;
    }

    Services services() {
        return services;
    }

    ServletContext servletContext() {
        return servletContext;
    }

    ComponentCatalog catalog() {
        return catalog;
    }

    /** Throws, and leaves the running configuration in place, if a component cannot start. */
    synchronized void activate(GatewayConfig config) {
        Registry registry = new Registry();
        registry.reserveCookie(ConsoleSettings.COOKIE);
        registry.reserveCookie(ConsoleSettings.ATTEMPT_COOKIE);
        catalog.publish(registry, services);
        Snapshot next = new Snapshot(
                new Snapshot.Parts(
                        config,
                        catalog,
                        services,
                        shared,
                        servletContext,
                        registry,
                        new ArrayDeque<>(),
                        new ArrayList<>()),
                closer,
                listeners);
        services.sessionEnds().follow(next.registry());
        Snapshot previous = current.getAndSet(next);
        if (previous != null) {
            previous.leave();
        }
    }

    synchronized void onActivation(Consumer<Activation> follower) {
        follower.accept(look(Snapshot::activation));
        listeners = follower;
    }

    /** The caller must leave the snapshot again. */
    Snapshot enter() {
        for (Snapshot snapshot = current.get(); snapshot != null; snapshot = current.get()) {
            if (snapshot.tryEnter()) {
                return snapshot;
            }
        }
        throw new Refusal(503, "The gateway is starting or stopping.");
    }

    /** Keeps the current snapshot open for as long as the work takes. */
    <T> T look(Function<Snapshot, T> work) {
        Snapshot snapshot = enter();
        try {
            return work.apply(snapshot);
        } finally {
            snapshot.leave();
        }
    }

    <T> List<T> shared(Class<T> type) {
        return shared.all(type);
    }

    Collection<SessionStore> stores() {
        Snapshot snapshot = current.get();
        return snapshot == null ? List.of() : snapshot.registry().stores();
    }

    @Override
    public synchronized void close() {
        Snapshot last = current.getAndSet(null);
        // Ending a parent's children needs the stores. Closing those may then bring more ends.
        services.sessionEnds().settle();
        if (last != null) {
            last.close();
        }
        shared.closeAll();
        services.sessionEnds().close();
        closer.shutdown();
    }
}
