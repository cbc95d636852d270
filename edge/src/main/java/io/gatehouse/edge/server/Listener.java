package io.gatehouse.edge.server;

import java.net.InetSocketAddress;
import java.util.Optional;

/**
 * One socket to listen on.
 *
 * @param proxyProtocol whether connections from trusted proxies begin with a PROXY header
 */
public record Listener(InetSocketAddress address, Optional<TlsSelector> tls, boolean proxyProtocol) {}
