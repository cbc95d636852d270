package io.gatehouse.web.session;

import io.gatehouse.web.http.Exchange;
import java.util.Optional;

/** Finds or prepares the session of a request. */
@FunctionalInterface
interface SessionOpener {

    /** Nothing if the request is to go on without a session of this filter. */
    Optional<Session> open(Exchange exchange);
}
