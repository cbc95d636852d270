package io.gatehouse.web.dispatch.routing;

import io.gatehouse.config.model.Mapping;
import io.gatehouse.web.core.exchange.Placement;
import java.util.List;
import java.util.Optional;

/**
 * The way of one request through a context.
 *
 * @param servlet nothing if no mapping fits; then only a static file can answer
 */
public record Route(Placement placement, List<Mapping> filters, Optional<Mapping> servlet) {

    public boolean leadsTheSameWayAs(Route other) {
        return placement.base().equals(other.placement.base())
                && filters.equals(other.filters)
                && servlet.equals(other.servlet);
    }
}
