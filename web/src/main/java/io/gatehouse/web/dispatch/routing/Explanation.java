package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.web.core.component.Registry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Says in words which way a request would take, and why it would take no other. */
public final class Explanation {
    private final List<String> lines = new ArrayList<>();
    private final RoutingDecision.Question question;

    private Explanation(RoutingDecision.Question question) {
        this.question = question;
    }

    public static List<String> of(GatewayConfig config, RoutingDecision.Question question) {
        Explanation explanation = new Explanation(question);
        explanation.explain(new Router(config).host(question.origin().host()));
        return List.copyOf(explanation.lines);
    }

    private void explain(Router.Host host) {
        String path = question.target().path();
        line(
                "Host",
                host.name()
                        + (host.name().equals(question.origin().host())
                                ? ""
                                : " (serves " + question.origin().host() + ")"));
        Optional<ContextRouter> context = host.context(path);
        line(
                "Context",
                context.map(router -> router.context().path().isEmpty()
                                ? "/"
                                : router.context().path())
                        .orElse("none"));
        line("Path", path);
        if (path.startsWith(Registry.RESERVED_PATH)) {
            line("Result", "answered by the gateway itself: " + Registry.RESERVED_PATH + " is reserved");
            return;
        }
        RoutingDecision decision = RoutingDecision.on(question, host);
        if (decision instanceof RoutingDecision.Serve serve) {
            explainChain(serve.router(), serve.route());
        } else if (decision instanceof RoutingDecision.Redirect redirect) {
            line("Result", redirect.status() + " to " + redirect.location() + " (" + redirect.why() + ")");
        } else if (decision instanceof RoutingDecision.Refuse refuse) {
            line(
                    "Result",
                    refuse.refusal().status() + ", and no filter runs: "
                            + refuse.refusal().reason());
        }
        context.ifPresent(this::explainOthers);
    }

    private void explainChain(ContextRouter router, Route route) {
        WebApp webApp = router.context().webApp();
        line("Filters", route.filters().isEmpty() ? "none" : "");
        for (int i = 0; i < route.filters().size(); i++) {
            Mapping mapping = route.filters().get(i);
            lines.add("  " + (i + 1) + ". " + describe(mapping, webApp.filters())
                    + (mapping.target() instanceof UrlPattern && !fits(mapping, router, true)
                            ? "; a back end may take the path for one that fits"
                            : ""));
        }
        line(
                "Servlet",
                route.servlet()
                        .map(mapping -> describe(mapping, webApp.servlets()))
                        .orElse("none; a static file answers"));
    }

    private static String describe(Mapping mapping, Map<String, ComponentConfig> components) {
        return mapping.component() + " ("
                + requireNonNull(components.get(mapping.component())).className() + "), mapped to " + mapping.target()
                + " at " + mapping.location();
    }

    private void explainOthers(ContextRouter router) {
        WebApp webApp = router.context().webApp();
        String path = router.inner(question.target().path());
        Route route = router.route(path, question.origin().clientAddress());
        List<String> others = new ArrayList<>();
        webApp.filterMappings().stream()
                .filter(mapping -> !route.filters().contains(mapping))
                .forEach(mapping -> others.add("  filter " + whyNot(mapping, router, route, true)));
        webApp.servletMappings().stream()
                .filter(mapping -> !route.servlet().equals(Optional.of(mapping)))
                .forEach(mapping -> others.add("  servlet " + whyNot(mapping, router, route, false)));
        if (!others.isEmpty()) {
            lines.add("Not matched:");
            lines.addAll(others);
        }
    }

    private String whyNot(Mapping mapping, ContextRouter router, Route route, boolean filter) {
        String path = router.inner(question.target().path());
        Optional<String> exclusion = mapping.exclusion(path, question.origin().clientAddress());
        String why;
        if (mapping.target() instanceof Mapping.ServletName named) {
            why = exclusion
                    .filter(any -> route.servlet()
                            .filter(servlet -> named.covers(servlet.component()))
                            .isPresent())
                    .orElse("that servlet is not the one chosen");
        } else {
            why = fits(mapping, router, filter)
                    ? exclusion.orElse("another mapping fits better")
                    : "the pattern does not match " + path;
        }
        return mapping.component() + ", mapped to " + mapping.target() + " at " + mapping.location() + ": " + why;
    }

    private boolean fits(Mapping mapping, ContextRouter router, boolean filter) {
        String path = router.inner(question.target().path());
        MappingIndex alone =
                new MappingIndex(List.of(mapping), router.context().policy().caseSensitive());
        return !alone.fitting(path).isEmpty()
                || (filter && !alone.having(UrlPattern.Form.PATH, path).isEmpty());
    }

    private void line(String label, String text) {
        lines.add("%-9s%s".formatted(label + ":", text).stripTrailing());
    }
}
