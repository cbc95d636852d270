package io.gatehouse.web.dispatch.routing;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.model.Connectors;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.config.model.GatewayConfig;
import io.gatehouse.config.model.HostConfig;
import io.gatehouse.web.core.component.Mount;
import io.gatehouse.web.core.exchange.HostContexts;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Chooses the virtual host and the context. Needs no container. */
public final class Router {

    /** A host with its contexts, the longest path first, and the connectors that plain HTTP may be sent on to. */
    public record Host(String name, List<String> names, List<ContextRouter> contexts, Connectors secure)
            implements HostContexts {
        @Override
        public Optional<ContextConfig> contextAt(String path) {
            return context(path).map(ContextRouter::context);
        }

        @Override
        public boolean isMappedByName(String path) {
            return context(path)
                    .map(context -> context.route(context.inner(path), ""))
                    .filter(route -> route.servlet().isPresent()
                            && !route.placement().base().isEmpty())
                    .isPresent();
        }

        /** The innermost mount in which this path lies. */
        Optional<Mount> mountOf(String rawPath) {
            return contexts.stream()
                    .flatMap(context -> context.mounts().stream())
                    .filter(mount -> mount.contains(rawPath))
                    .findFirst();
        }

        public Optional<ContextRouter> context(String path) {
            for (ContextRouter context : contexts) {
                if (context.contains(path)) {
                    return Optional.of(context);
                }
                if (context.guardsSpellingOf(path)) {
                    // A context with a shorter path might lead to the same back end, past this one's filters.
                    return Optional.empty();
                }
            }
            return Optional.empty();
        }

        /** Where a request for / leads if nothing is mapped there. */
        public Optional<String> entryUri() {
            return contexts.stream()
                    .flatMap(each -> each.context().policy().entryUri().stream())
                    .reduce((longer, shorter) -> shorter);
        }
    }

    private final Map<String, Host> hosts = new HashMap<>();
    private final Host defaultHost;

    public Router(GatewayConfig config) {
        Connectors secure = new Connectors(config.connectors().stream()
                .filter(each -> each.ssl().isPresent())
                .toList());
        for (HostConfig host : config.hosts()) {
            Host routed = new Host(
                    host.name(),
                    Stream.concat(Stream.of(host.name()), host.aliases().stream())
                            .toList(),
                    host.contexts().stream()
                            .sorted(Comparator.comparingInt(
                                    context -> -context.path().length()))
                            .map(ContextRouter::new)
                            .toList(),
                    secure);
            hosts.put(host.name(), routed);
            host.aliases().forEach(alias -> hosts.putIfAbsent(alias, routed));
        }
        defaultHost = requireNonNull(hosts.get(config.defaultHost().name()));
    }

    /** By name, then by the nearest wildcard, else the default host. */
    public Host host(String name) {
        Host host = hosts.get(name);
        for (int dot = name.indexOf('.'); host == null && dot >= 0; dot = name.indexOf('.', dot + 1)) {
            host = hosts.get("*" + name.substring(dot));
        }
        return requireNonNullElse(host, defaultHost);
    }

    public List<ContextRouter> contexts() {
        return hosts.values().stream()
                .flatMap(host -> host.contexts.stream())
                .distinct()
                .toList();
    }
}
