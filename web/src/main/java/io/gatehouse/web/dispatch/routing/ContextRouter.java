package io.gatehouse.web.dispatch.routing;

import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.UrlPattern;
import io.gatehouse.config.model.UrlPattern.Form;
import io.gatehouse.http.PathSpelling;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.exchange.Placement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Chooses the servlet and the filters within one context. Needs no container. */
public final class ContextRouter {
    private final ContextConfig context;
    private final String foldedPath;
    private final MappingIndex servlets;
    private final MappingIndex filters;
    private final SpellingIndex spellings;
    private final List<Mount> mounts;
    private final Map<String, List<Integer>> filtersByServlet = new HashMap<>();

    public ContextRouter(ContextConfig context) {
        this.context = context;
        this.foldedPath = PathSpelling.fold(context.path());
        List<Mapping> filterMappings = context.webApp().filterMappings();
        this.servlets = new MappingIndex(
                context.webApp().servletMappings(), context.policy().caseSensitive());
        this.filters = new MappingIndex(filterMappings, context.policy().caseSensitive());
        this.spellings = new SpellingIndex(context);
        this.mounts = Mount.allOf(context);
        for (int i = 0; i < filterMappings.size(); i++) {
            if (filterMappings.get(i).target() instanceof Mapping.ServletName named) {
                for (String servlet : context.webApp().servlets().keySet()) {
                    if (named.covers(servlet)) {
                        filtersByServlet
                                .computeIfAbsent(servlet, any -> new ArrayList<>())
                                .add(i);
                    }
                }
            }
        }
    }

    public ContextConfig context() {
        return context;
    }

    List<Mount> mounts() {
        return mounts;
    }

    boolean contains(String path) {
        String own = context.path();
        return path.regionMatches(!context.policy().caseSensitive(), 0, own, 0, own.length())
                && (path.length() == own.length() || path.charAt(own.length()) == '/');
    }

    /** The part of a path that mappings see. */
    public String inner(String path) {
        return path.substring(context.path().length());
    }

    /** Refuses a path whose way depends on how {@code %2F} or {@code %3B} is read, because back ends differ in that. */
    public Route route(RequestTarget target, String client) {
        Route route = route(inner(target.path()), client);
        for (String reading : target.otherReadings()) {
            if (!(contains(reading) && route(inner(reading), client).leadsTheSameWayAs(route))) {
                throw new Refusal(
                        400, "The path has an encoded slash, backslash or semicolon that makes its meaning unclear.");
            }
        }
        return route;
    }

    /** Refuses a path with doubled slashes unless it has the same filters and servlet as the one with them merged. */
    public void requireSameWay(RequestTarget target, String unmerged, String client) {
        if (!(contains(unmerged) && route(inner(unmerged), client).leadsTheSameWayAs(route(target, client)))) {
            throw new Refusal(400, "The path has doubled slashes that make its meaning unclear.");
        }
    }

    public Route route(String path, String client) {
        List<Mapping> fitting = applying(servlets, servlets.fitting(path), path, client);
        Optional<Mapping> servlet = fitting.isEmpty() ? Optional.empty() : Optional.of(fitting.get(0));
        List<Integer> positions = filters.fitting(path);
        // A filter on /admin/* also guards /admin, which most back ends treat alike.
        positions.addAll(filters.having(Form.PATH, path));

        servlet.ifPresent(mapping -> positions.addAll(filtersByServlet.getOrDefault(mapping.component(), List.of())));
        positions.addAll(spellings.beyond(positions, context.path() + path));
        Collections.sort(positions);
        int split = servlet.map(mapping -> servletPathLength((UrlPattern) mapping.target()))
                .orElse(0);
        return new Route(
                new Placement(context.path(), path.substring(0, split), path.substring(split)),
                applying(filters, positions, path, client),
                servlet);
    }

    /** Whether a path outside this context is a spelling of one that is guarded inside it. */
    boolean guardsSpellingOf(String path) {
        String own = foldedPath + "/";
        String spelling = PathSpelling.fold(path) + "/";
        return !contains(path)
                && (spelling.indexOf('~') < 0 ? spelling : PathSpelling.withLongNames(spelling, own)).startsWith(own)
                && !spellings.beyond(List.of(), path).isEmpty();
    }

    /** The filters that are mapped to a servlet's name. */
    public List<Mapping> filtersOf(String servlet, String path, String client) {
        return applying(filters, filtersByServlet.getOrDefault(servlet, List.of()), path, client);
    }

    /** Whether a servlet is mapped to this path plus a slash, and none to exactly this path. */
    public boolean lacksTrailingSlash(String path) {
        return !path.endsWith("/")
                && servlets.having(Form.EXACT, path).isEmpty()
                && !servlets.having(Form.PATH, path).isEmpty();
    }

    private static List<Mapping> applying(MappingIndex index, List<Integer> positions, String path, String client) {
        List<Mapping> mappings = new ArrayList<>(positions.size());
        for (int position : positions) {
            if (index.at(position).exclusion(path, client).isEmpty()) {
                mappings.add(index.at(position));
            }
        }
        return Collections.unmodifiableList(mappings);
    }

    private static int servletPathLength(UrlPattern pattern) {
        return switch (pattern.form()) {
            case EXACT, PATH -> pattern.literal().length();
            case OPEN_ENDED -> pattern.literal().lastIndexOf('/');
            case EXTENSION, DEFAULT -> 0;
        };
    }
}
