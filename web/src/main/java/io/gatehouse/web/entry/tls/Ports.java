package io.gatehouse.web.entry.tls;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.server.EdgeServer;
import io.gatehouse.edge.server.Listener;
import io.gatehouse.edge.server.ServerTls;
import io.gatehouse.edge.server.TlsSelector;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;

/** The open ports of one server. A port that stays keeps its socket and its connections, whatever its TLS becomes. */
final class Ports {
    private static final Logger LOG = Logger.getLogger(Ports.class.getName());

    private static final class Replaceable implements TlsSelector {
        volatile TlsSelector current;

        Replaceable(TlsSelector first) {
            current = first;
        }

        @Override
        public ServerTls forHost(String name) {
            return current.forHost(name);
        }
    }

    private final EdgeServer server;
    private final boolean proxyProtocol;
    private final Map<InetSocketAddress, Listener> open = new HashMap<>();

    Ports(EdgeServer server, boolean proxyProtocol) {
        this.server = server;
        this.proxyProtocol = proxyProtocol;
    }

    /** Throws {@link IllegalStateException}, and leaves all as it was, if one cannot be opened. */
    void become(Map<InetSocketAddress, Optional<TlsSelector>> wanted) {
        List<Listener> before = List.copyOf(open.values());
        List<Listener> leaving = before.stream()
                .filter(old -> !wanted.containsKey(old.address())
                        || requireNonNull(wanted.get(old.address())).isPresent()
                                != old.tls().isPresent())
                .toList();
        try {
            // Only those that may be in the way of a new one go first.
            leaving.stream()
                    .filter(old -> wanted.keySet().stream()
                            .anyMatch(address ->
                                    address.getPort() == old.address().getPort()))
                    .forEach(this::close);
            for (Map.Entry<InetSocketAddress, Optional<TlsSelector>> port : wanted.entrySet()) {
                if (!open.containsKey(port.getKey())) {
                    open(new Listener(port.getKey(), port.getValue().map(Replaceable::new), proxyProtocol));
                }
            }
        } catch (IOException e) {
            restore(before);
            throw new IllegalStateException(e.getMessage(), e);
        }
        leaving.forEach(this::close);
        wanted.forEach((address, tls) -> tls.ifPresent(
                next -> ((Replaceable) requireNonNull(open.get(address)).tls().orElseThrow()).current = next));
    }

    private void restore(List<Listener> before) {
        List.copyOf(open.values()).stream()
                .filter(listener -> !before.contains(listener))
                .forEach(this::close);
        for (Listener listener : before) {
            try {
                if (!open.containsKey(listener.address())) {
                    open(listener);
                }
            } catch (IOException e) {
                LOG.severe(e.getMessage());
            }
        }
    }

    private void open(Listener listener) throws IOException {
        server.listen(listener);
        open.put(listener.address(), listener);
    }

    private void close(Listener listener) {
        if (open.remove(listener.address(), listener)) {
            server.stopListening(listener);
        }
    }
}
