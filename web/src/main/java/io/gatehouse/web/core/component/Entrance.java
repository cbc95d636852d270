package io.gatehouse.web.core.component;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.ContextConfig;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A path at which a host has something behind a login, with all that a request for it passes.
 *
 * @param host empty for the request's own
 * @param filters in their order
 * @param instances those filters in service, by name
 */
public record Entrance(
        String host,
        String path,
        ContextConfig context,
        List<ComponentConfig> filters,
        Map<String, Object> instances,
        Optional<ComponentConfig> servlet) {
    /** What the dispatcher offers to the gateway's own pages. */
    @FunctionalInterface
    public interface Finder {
        /** Those of the request's host come first. */
        List<Entrance> all();
    }
}
