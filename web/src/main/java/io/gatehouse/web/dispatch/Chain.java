package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.Mapping;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.GatewayServlet;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.RemainingChain;
import io.gatehouse.web.core.exchange.WholeBodies;
import io.gatehouse.web.dispatch.routing.ContextRouter;
import io.gatehouse.web.dispatch.routing.Route;
import jakarta.servlet.ServletException;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletResponse;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Leads one request through its filters to its servlet. */
final class Chain implements RemainingChain {
    private final Application application;
    private final Exchange exchange;
    private final boolean followsPath;
    private final Set<String> done = new HashSet<>();
    private List<Mapping> filters;
    private ComponentInstance servlet;
    private int position;
    private String routedPath;
    private @Nullable String divertedTo;

    private Chain(
            Application application,
            Exchange exchange,
            List<Mapping> filters,
            ComponentInstance servlet,
            boolean followsPath) {
        this.application = application;
        this.exchange = exchange;
        this.filters = filters;
        this.servlet = servlet;
        this.followsPath = followsPath;
        this.routedPath = exchange.target().rawPath();
        exchange.put(RemainingChain.class, this);
    }

    static void run(Application application, Route route, Exchange exchange) throws IOException, ServletException {
        exchange.setPlacement(route.placement());
        Chain chain = new Chain(application, exchange, route.filters(), application.servlet(route), true);
        chain.applyPathRules();
        chain.doFilter(exchange.request(), exchange.response());
    }

    static void call(Application application, String servlet, Exchange exchange) throws IOException, ServletException {
        List<Mapping> filters = application
                .router()
                .filtersOf(servlet, exchange.target().path(), exchange.origin().clientAddress());
        new Chain(
                        application,
                        exchange,
                        filters,
                        requireNonNull(application.servlets().get(servlet)),
                        false)
                .doFilter(exchange.request(), exchange.response());
    }

    @Override
    public void doFilter(ServletRequest request, ServletResponse response) throws IOException, ServletException {
        HttpServletRequest outerRequest = exchange.request();
        HttpServletResponse outerResponse = exchange.response();
        HttpServletRequest given = (HttpServletRequest) request;
        if (!given.equals(outerRequest)) {
            exchange.setTarget(RequestTarget.asSent(given.getRequestURI(), given.getQueryString()));
        }
        if (followsPath && !exchange.target().rawPath().equals(routedPath)) {
            routeAnew();
        }
        exchange.use(given, (HttpServletResponse) response);
        try {
            if (position < filters.size()) {
                ComponentInstance next = application.filter(filters.get(position++));
                done.add(next.name());
                next.run(exchange, this);
            } else if (exchange.passesLastChecks()) {
                WholeBodies.serve(exchange, () -> servlet.run(exchange, this));
            }
        } finally {
            exchange.use(outerRequest, outerResponse);
        }
    }

    @Override
    public Next fork(Exchange other) {
        Chain copy = new Chain(application, other, filters, servlet, followsPath);
        copy.done.addAll(done);
        copy.position = position;
        copy.divertedTo = divertedTo;
        exchange.get(HostContexts.class).ifPresent(host -> other.put(HostContexts.class, host));
        return () -> copy.doFilter(other.request(), other.response());
    }

    @Override
    public void divertTo(String name) {
        divertedTo = name;
        endAt(name);
        applyPathRules();
    }

    @Override
    public boolean isDiverted() {
        return divertedTo != null;
    }

    private void endAt(String name) {
        Set<String> chosen = new HashSet<>(done);
        List<Mapping> itsOwn = application
                .router()
                .filtersOf(name, exchange.target().path(), exchange.origin().clientAddress());
        filters = Stream.concat(filters.stream().skip(position), itsOwn.stream())
                .filter(mapping -> chosen.add(mapping.component()))
                .toList();
        position = 0;
        servlet = requireNonNull(application.servlets().get(name));
    }

    /** Every filter of the new path that has not run yet runs, so that no check can be skipped. */
    private void routeAnew() {
        ContextRouter router = application.router();
        if (exchange.get(HostContexts.class)
                .flatMap(host -> host.contextAt(exchange.target().path()))
                .filter(context -> context.path().equals(router.context().path()))
                .isEmpty()) {
            throw new Refusal(403, "A filter moved the request out of its context.");
        }
        Route route = router.route(exchange.target(), exchange.origin().clientAddress());
        filters = route.filters().stream()
                .filter(mapping -> !done.contains(mapping.component()))
                .toList();
        position = 0;
        servlet = application.servlet(route);
        if (divertedTo != null) {
            endAt(divertedTo);
        }
        routedPath = exchange.target().rawPath();
        exchange.setPlacement(route.placement());
        applyPathRules();
    }

    private void applyPathRules() {
        GatewayServlet.PathRules rules =
                servlet.component() instanceof GatewayServlet own ? own.pathRules() : GatewayServlet.PathRules.STRICT;
        RequestTarget target = exchange.target();
        if (target.encodedSlashPath() != null && !rules.encodedSlashes()) {
            throw new Refusal(
                    400, "The path has an encoded slash, which this application does not take (AllowEncodedSlashes).");
        }
        if (target.hasBackslash() && !rules.encodedBackslashes()) {
            throw new Refusal(
                    400, "The path has a backslash, which this application does not take (AllowEncodedBackslashes).");
        }
        if (!target.rawPath().contains("//")) {
            return;
        }
        if (rules.mergesSlashes()) {
            exchange.setTarget(target.withSlashesMerged());
            routedPath = routedPath.equals(target.rawPath()) ? exchange.target().rawPath() : routedPath;
        } else {
            application
                    .router()
                    .requireSameWay(
                            target, target.unmergedPath(), exchange.origin().clientAddress());
        }
    }
}
