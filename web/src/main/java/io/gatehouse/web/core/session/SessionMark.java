package io.gatehouse.web.core.session;

import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;

/** Names of the request's session for binding things to it. They are the same on all nodes and give no access to it. */
public final class SessionMark {
    private SessionMark() {}

    /** Stays the same for the session's life. Nothing if there is no session, and {@code create} cannot make one. */
    public static Optional<String> of(Exchange exchange, boolean create) {
        return stored(exchange, create).map(StoredSession::id);
    }

    /** Also changes when somebody logs in, so that it is of no use to whoever planted the session. */
    public static Optional<String> ofLogin(Exchange exchange, boolean create) {
        return stored(exchange, create).map(session -> session.id() + " " + session.owner());
    }

    private static Optional<StoredSession> stored(Exchange exchange, boolean create) {
        return create
                ? Session.required(exchange).ensure()
                : Session.of(exchange).flatMap(Session::stored);
    }
}
