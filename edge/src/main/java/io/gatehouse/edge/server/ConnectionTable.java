package io.gatehouse.edge.server;

import io.gatehouse.config.pattern.Cidr;
import io.gatehouse.edge.flow.LimitLog;
import io.netty.channel.Channel;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** The open connections of a server, and the limits on their number. */
final class ConnectionTable {
    private final Set<ClientConnection> open = ConcurrentHashMap.newKeySet();
    private final Map<String, Integer> byNetwork = new HashMap<>();
    private final Limits limits;
    private final LimitLog fullLog;
    private final LimitLog addressLog;
    private volatile long nextSearch = System.nanoTime();

    ConnectionTable(Limits limits) {
        this.limits = limits;
        this.fullLog = new LimitLog(limits.connections()
                + " connections are open (gatehouse.max-connections). Idle ones are closed, or else new ones.");
        this.addressLog = new LimitLog("Connections beyond " + limits.connectionsPerAddress()
                + " from one address are closed (gatehouse.max-connections-per-address).");
    }

    boolean admit(ClientConnection connection) {
        if (open.size() >= limits.connections()) {
            fullLog.reached();
            closeLongestIdle();
        }
        return open.size() < limits.connections() && open.add(connection);
    }

    /** Several at once, and not again soon if there are none, because finding them means looking at all. */
    private void closeLongestIdle() {
        long now = System.nanoTime();
        if (now - nextSearch < 0) {
            return;
        }
        record Idle(ClientConnection connection, long nanos) {}
        List<Idle> longest = open.stream()
                .map(connection -> new Idle(connection, connection.idleNanos(now)))
                .filter(idle -> idle.nanos >= 0)
                .sorted(Comparator.comparingLong(Idle::nanos).reversed())
                .limit(limits.connections() / 50 + 1)
                .toList();
        longest.forEach(idle -> {
            open.remove(idle.connection);
            idle.connection.cut();
        });
        if (longest.size() <= limits.connections() / 50) {
            nextSearch = now + TimeUnit.MILLISECONDS.toNanos(100);
        }
    }

    /** False if this address has too many. Otherwise it is counted until the channel closes. */
    boolean admitFrom(String address, Channel channel) {
        if (Cidr.anyContains(limits.trustedProxies(), address)) {
            return true;
        }
        String network = Cidr.clientNetwork(address);
        synchronized (byNetwork) {
            if (byNetwork.getOrDefault(network, 0) >= limits.connectionsPerAddress()) {
                addressLog.reached(address);
                return false;
            }
            byNetwork.merge(network, 1, Integer::sum);
        }
        channel.closeFuture().addListener(closed -> {
            synchronized (byNetwork) {
                byNetwork.computeIfPresent(network, (same, count) -> count == 1 ? null : count - 1);
            }
        });
        return true;
    }

    void remove(ClientConnection connection) {
        open.remove(connection);
    }

    Set<ClientConnection> all() {
        return Collections.unmodifiableSet(open);
    }
}
