package io.gatehouse.web.dispatch;

import io.gatehouse.config.load.Catalog;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.RunningGateway;
import io.gatehouse.ejb.running.Sessions;
import io.gatehouse.web.core.console.BackEndStatus;
import io.gatehouse.web.core.console.CachePurging;
import io.gatehouse.web.core.console.CacheStatus;
import io.gatehouse.web.core.console.Logins;
import io.gatehouse.web.dispatch.routing.TypedRequest;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The running gateway as the console and the metrics see it. */
record GatewayView(Gateway gateway) implements RunningGateway {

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
        Map<String, Health> worst = new TreeMap<>();
        gateway.shared(BackEndStatus.class).stream()
                .map(BackEndStatus::status)
                .forEach(server -> worst.merge(
                        server.address(),
                        server.health(),
                        (one, other) -> one == Health.DOWN || other == Health.UNTRIED ? one : other));
        return worst.entrySet().stream()
                .map(server -> new BackEnd(server.getKey(), server.getValue()))
                .toList();
    }

    @Override
    public List<CacheUse> caches() {
        return gateway.shared(CacheStatus.class).stream()
                .map(CacheStatus::counts)
                .toList();
    }

    @Override
    public void purge(String what) {
        gateway.catalog()
                .feature(CachePurging.class)
                .purge(what, gateway.services(), gateway.shared(CacheStatus.class));
    }

    @Override
    public Forecast explain(String method, String url, String user, String clientAddress) {
        return gateway.look(
                snapshot -> new Forecaster(snapshot, gateway.catalog().feature(Logins.class), user)
                        .of(
                                new TypedRequest(method, url, clientAddress),
                                gateway.services().settings().httpsPort()));
    }
}
