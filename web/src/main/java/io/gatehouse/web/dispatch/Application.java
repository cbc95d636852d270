package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.Mapping;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.dispatch.routing.ContextRouter;
import io.gatehouse.web.dispatch.routing.Route;
import java.util.List;
import java.util.Map;

/** One context in service. */
record Application(
        ContextRouter router,
        Map<String, ComponentInstance> filters,
        Map<String, ComponentInstance> servlets,
        ComponentInstance staticFiles,
        ErrorPages errorPages) {

    ComponentInstance filter(Mapping mapping) {
        return requireNonNull(filters.get(mapping.component()));
    }

    ComponentInstance servlet(Route route) {
        return route.servlet()
                .map(mapping -> requireNonNull(servlets.get(mapping.component())))
                .orElse(staticFiles);
    }

    List<Object> servletObjects() {
        return servlets.values().stream().map(ComponentInstance::component).toList();
    }
}
