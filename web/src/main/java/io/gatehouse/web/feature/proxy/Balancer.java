package io.gatehouse.web.feature.proxy;

import io.gatehouse.web.feature.proxy.transport.Server;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Decides in which order a back end's servers are tried. */
final class Balancer {
    private final List<List<Server>> groups;
    private final boolean balancing;
    private final AtomicInteger turn = new AtomicInteger();

    /** {@code groups} are in falling priority. */
    Balancer(List<List<Server>> groups, boolean balancing) {
        this.groups = groups;
        this.balancing = balancing;
    }

    Optional<Server> find(@Nullable String address) {
        return groups.stream()
                .flatMap(List::stream)
                .filter(server -> server.address().toString().equals(address))
                .findFirst();
    }

    boolean hasChoice() {
        return groups.size() > 1 || groups.get(0).size() > 1;
    }

    /** Servers that are marked down come last: with all of them down, trying beats refusing. */
    List<Server> candidates(Optional<Server> bound) {
        if (!hasChoice()) {
            return groups.get(0);
        }
        Set<Server> order = new LinkedHashSet<>();
        bound.filter(Server::isUp).ifPresent(order::add);
        int start = balancing && order.isEmpty() ? turn.getAndIncrement() : 0;
        for (List<Server> group : groups) {
            if (order.isEmpty()) {
                // A server whose pause has passed gets one request, if no healthy server comes before it.
                group.stream()
                        .takeWhile(server -> balancing || !server.isUp())
                        .filter(server -> !server.isUp() && server.claimAttempt())
                        .findFirst()
                        .ifPresent(order::add);
            }
            List<Server> healthy = group.stream().filter(Server::isUp).toList();
            for (int i = 0; i < healthy.size(); i++) {
                order.add(healthy.get(Math.floorMod(start + i, healthy.size())));
            }
        }
        groups.forEach(order::addAll);
        return List.copyOf(order);
    }
}
