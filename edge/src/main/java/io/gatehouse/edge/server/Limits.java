package io.gatehouse.edge.server;

import io.gatehouse.config.pattern.Cidr;
import java.time.Duration;
import java.util.List;

/**
 * What a group of listeners allows its clients.
 *
 * @param header for a TLS handshake, and for a request's head from its first byte
 * @param idle between two requests
 * @param body for a client to send more of a body, or to read more of a response
 * @param leastRate of a request's body, in bytes a second; 0 for none
 * @param resets of streams on one connection, in 30 seconds
 * @param continuations how many small frames may continue one block of headers
 * @param memory for the buffers of all connections, in bytes
 * @param trustedProxies have no limit for their address
 */
public record Limits(
        int connections,
        int connectionsPerAddress,
        Duration header,
        Duration idle,
        Duration body,
        int leastRate,
        int streams,
        int resets,
        int continuations,
        int threads,
        long memory,
        List<Cidr> trustedProxies) {}
