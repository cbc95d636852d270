package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.http.Origin;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.web.core.component.Entrance;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.dispatch.routing.Route;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the entrances of a snapshot, as one client would be routed. */
record Entrances(Snapshot snapshot, Origin origin) implements Entrance.Finder {
    private static final int MOST = 500;

    @Override
    public List<Entrance> all() {
        String own = snapshot.router().host(origin.host()).name();
        return snapshot.applications().stream()
                .flatMap(application ->
                        of(application, application.router().context().host().equals(own)))
                .sorted(Comparator.comparing(Entrance::host).thenComparing(Entrance::path))
                .limit(MOST)
                .toList();
    }

    private Stream<Entrance> of(Application application, boolean onOwnHost) {
        ContextConfig context = application.router().context();
        WebApp webApp = context.webApp();
        return Stream.concat(
                        webApp.servletMappings().stream(),
                        webApp.filterMappings().stream()
                                .filter(mapping -> requireNonNull(
                                                webApp.filters().get(mapping.component()))
                                        .plays(Roles.LOGIN)))
                .flatMap(mapping -> pathOf(mapping).stream())
                .distinct()
                .map(path -> {
                    Route route = application.router().route(path, origin.clientAddress());
                    return new Entrance(
                            onOwnHost ? "" : context.host(),
                            PercentCoding.encodePath(context.path() + path),
                            context,
                            route.filters().stream()
                                    .map(mapping ->
                                            requireNonNull(webApp.filters().get(mapping.component())))
                                    .distinct()
                                    .toList(),
                            route.filters().stream()
                                    .collect(Collectors.toMap(
                                            Mapping::component,
                                            mapping ->
                                                    application.filter(mapping).component(),
                                            (one, same) -> one)),
                            route.servlet().map(mapping -> webApp.servlets().get(mapping.component())));
                })
                .filter(entrance -> entrance.filters().stream().anyMatch(filter -> filter.plays(Roles.LOGIN)));
    }

    private static Optional<String> pathOf(Mapping mapping) {
        if (!(mapping.target() instanceof UrlPattern pattern)) {
            return Optional.empty();
        }
        return switch (pattern.form()) {
            case PATH, DEFAULT -> Optional.of(pattern.literal() + "/");
            case EXACT, OPEN_ENDED -> Optional.of(pattern.literal());
            case EXTENSION -> Optional.empty();
        };
    }
}
