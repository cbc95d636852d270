package io.gatehouse.web.feature.session;

import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;

/** Finds or prepares the session of a request. */
@FunctionalInterface
interface SessionOpener {

    /** Nothing if the request is to go on without a session of this filter. */
    Optional<RequestSession> open(Exchange exchange);
}
