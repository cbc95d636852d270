package io.gatehouse.edge.server;

/** Chooses the TLS for a host. It is asked on an event loop for each connection and request, so it must not wait. */
@FunctionalInterface
public interface TlsSelector {
    /** {@code name} is in lower case and without a port; empty if the client gave none. */
    ServerTls forHost(String name);
}
