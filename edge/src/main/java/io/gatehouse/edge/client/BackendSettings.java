package io.gatehouse.edge.client;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;

/**
 * How to reach one server.
 *
 * @param tls makes the client's side of a handshake, with all checks set
 * @param poolSize counts idle connections; 0 closes each after its request
 */
public record BackendSettings(
        String host,
        int port,
        Optional<Supplier<SSLEngine>> tls,
        boolean http2,
        Duration connectTimeout,
        int poolSize,
        Duration idle,
        Duration lifetime) {}
