package io.gatehouse.web.core.component;

import io.gatehouse.config.diagnostic.Diagnostics;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.GatewayConfig;
import jakarta.servlet.Servlet;
import java.util.List;
import java.util.Optional;

/**
 * A package of filters and servlets. Each is found by {@link ServiceLoader}, and the dispatcher knows it only by this
 * interface and those in {@code core.console}.
 */
public interface Feature {
    List<ComponentType> components();

    /** Checks what belongs to no single component, at load and in {@code check}. */
    default void review(GatewayConfig config, Diagnostics diagnostics) {}

    /** Publishes what is there whatever the configuration says. Its components may put something else in its place. */
    default void publish(Registry registry, Services services) {}

    /** What answers a path to which no servlet is mapped. One feature offers it. */
    default Optional<Servlet> defaultServlet(ContextConfig context) {
        return Optional.empty();
    }
}
