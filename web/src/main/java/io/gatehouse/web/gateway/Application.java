package io.gatehouse.web.gateway;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.Mapping;
import io.gatehouse.web.auth.Realm;
import io.gatehouse.web.auth.RealmAuthenticationServlet;
import io.gatehouse.web.page.ErrorPages;
import io.gatehouse.web.routing.ContextRouter;
import io.gatehouse.web.routing.Route;
import java.util.Map;
import java.util.Optional;

/** One context in service. */
record Application(
        ContextRouter router,
        Map<String, Link> filters,
        Map<String, Link> servlets,
        Link staticFiles,
        ErrorPages errorPages) {

    Link filter(Mapping mapping) {
        return requireNonNull(filters.get(mapping.component()));
    }

    Link servlet(Route route) {
        return route.servlet()
                .map(mapping -> requireNonNull(servlets.get(mapping.component())))
                .orElse(staticFiles);
    }

    /** Nothing if the context has no authentication service. */
    Optional<Realm> realm(String name) {
        return servlets.values().stream()
                .map(Link::component)
                .filter(RealmAuthenticationServlet.class::isInstance)
                .map(RealmAuthenticationServlet.class::cast)
                .findFirst()
                .flatMap(service -> service.realm(name));
    }
}
