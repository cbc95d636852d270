package io.gatehouse.web.feature.proxy.stream;

import io.gatehouse.edge.client.BackendCall;
import io.gatehouse.web.core.session.SessionWatch;
import java.time.Duration;
import java.util.Optional;

/**
 * The back-end side of a stream, and the terms on which it stays open.
 *
 * @param session if present, the stream closes with it, and traffic keeps it alive every {@code touchInterval}
 */
public record StreamLink(
        Relay relay,
        BackendCall call,
        Duration idleTimeout,
        Optional<SessionWatch> session,
        Optional<Duration> touchInterval) {}
