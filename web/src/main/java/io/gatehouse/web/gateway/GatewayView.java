package io.gatehouse.web.gateway;

import io.gatehouse.config.declaration.Catalog;
import io.gatehouse.config.model.ContextConfig;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.web.cache.Purge;
import io.gatehouse.web.cache.ResponseCache;
import io.gatehouse.web.proxy.transport.Server;
import io.gatehouse.web.routing.TypedRequest;
import io.gatehouse.web.urlencryption.UrlEncryptionFilter;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The running gateway as the console and the metrics see it. */
record GatewayView(Gateway gateway) implements RunningGateway {
    private static final int MOST_URLS = 200;

    @Override
    public Catalog catalog() {
        return gateway.catalog();
    }

    @Override
    public Sessions sessions() {
        return new StoredSessions(gateway);
    }

    /** Connectors that share an address judge it each for itself, and the worst news counts. */
    @Override
    public List<BackEnd> backEnds() {
        return gateway.shared(Server.class).stream()
                .collect(
                        Collectors.groupingBy(server -> server.address().toString(), TreeMap::new, Collectors.toList()))
                .entrySet()
                .stream()
                .map(servers -> new BackEnd(
                        servers.getKey(),
                        !servers.getValue().stream().allMatch(Server::isUp)
                                ? Health.DOWN
                                : servers.getValue().stream().anyMatch(Server::hasAnswered)
                                        ? Health.UP
                                        : Health.UNTRIED))
                .toList();
    }

    @Override
    public List<CacheUse> caches() {
        return gateway.shared(ResponseCache.class).stream()
                .map(ResponseCache::counts)
                .map(counts ->
                        new CacheUse(counts.name(), counts.hits(), counts.misses(), counts.entries(), counts.bytes()))
                .toList();
    }

    @Override
    public void purge(String what) {
        Purge purge = Purge.parse(what);
        purge.announce(gateway.services().database().pool(), gateway.services().clock());
        // The announcement reaches this node too, but perhaps only after the console's next page.
        gateway.shared(ResponseCache.class).forEach(cache -> cache.purge(purge));
    }

    @Override
    public List<RefusedUrl> refusedUrls() {
        return gateway.look(snapshot -> snapshot.applications().stream()
                .flatMap(application -> application.filters().values().stream()
                        .flatMap(link -> refusedBy(link, application.router().context())))
                .sorted(Comparator.comparingLong(RefusedUrl::count).reversed())
                .limit(MOST_URLS)
                .toList());
    }

    private static Stream<RefusedUrl> refusedBy(Link link, ContextConfig context) {
        return link.component() instanceof UrlEncryptionFilter filter
                ? filter.refused().groups().stream()
                        .map(group -> new RefusedUrl(
                                context.host() + context.path(),
                                link.name(),
                                filter.isReportOnly(),
                                group.path(),
                                group.reason(),
                                group.count(),
                                group.lastSeen(),
                                group.exemption()))
                : Stream.empty();
    }

    @Override
    public Forecast explain(String method, String url, String user, String clientAddress) {
        return gateway.look(snapshot -> new Forecaster(snapshot, user)
                .of(
                        new TypedRequest(method, url, clientAddress),
                        gateway.services().settings().httpsPort()));
    }
}
