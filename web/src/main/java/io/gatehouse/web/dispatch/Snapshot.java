package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.RequestLimits;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.component.Services;
import io.gatehouse.web.dispatch.routing.ContextRouter;
import io.gatehouse.web.dispatch.routing.Router;
import jakarta.servlet.ServletContext;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** One configuration in service. A request ends on the snapshot that it began with; the last one out closes it. */
final class Snapshot {

    /** What the builders of all contexts share. */
    record Parts(
            GatewayConfig config,
            ComponentCatalog catalog,
            Services services,
            SharedResources shared,
            ServletContext servletContext,
            Registry registry,
            Deque<AutoCloseable> cleanUps,
            List<Runnable> activations) {}

    private final Parts parts;
    private final Executor closer;
    private final Router router;
    private final Map<ContextRouter, Application> applications = new HashMap<>();
    /** The gateway itself counts as one user until it swaps the snapshot out. */
    private final AtomicInteger users = new AtomicInteger(1);

    /** {@code listeners} have the last word: they may refuse it by throwing. */
    Snapshot(Parts parts, Executor closer, Consumer<Activation> listeners) {
        this.parts = parts;
        this.closer = closer;
        this.router = new Router(parts.config);
        try {
            router.contexts()
                    .forEach(context -> applications.put(context, new ApplicationBuilder(parts, context).build()));
            listeners.accept(activation());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        parts.activations.forEach(Runnable::run);
    }

    GatewayConfig config() {
        return parts.config;
    }

    Activation activation() {
        return new Activation(parts.config, router, parts.registry.clientAuthorities());
    }

    Collection<Application> applications() {
        return applications.values();
    }

    Router router() {
        return router;
    }

    RequestLimits limits() {
        return parts.config.limits();
    }

    Registry registry() {
        return parts.registry;
    }

    Application application(ContextRouter context) {
        return requireNonNull(applications.get(context));
    }

    /** False if the snapshot has been closed. */
    boolean tryEnter() {
        return users.getAndUpdate(count -> count == 0 ? 0 : count + 1) > 0;
    }

    void leave() {
        if (users.decrementAndGet() == 0) {
            closer.execute(this::close);
        }
    }

    synchronized void close() {
        while (!parts.cleanUps.isEmpty()) {
            SharedResources.close(parts.cleanUps.pop());
        }
    }
}
