package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.function.Consumer;

/** How a client is tied to its session. */
interface Identification {

    /** The session that the request leads to, and the key that led there. */
    record Found(StoredSession session, String key) {}

    Optional<Found> find(Exchange exchange, SessionStore store);

    /** A key for a session that is about to be made; nothing if the request cannot have one. */
    Optional<Issue> issue(Exchange exchange);

    /** A new key, and what tells the client of it once the store has it. */
    record Issue(String key, Consumer<StoredSession> announce) {}

    /** Whether a session can be given another key, and for how many seconds the old one then still works. */
    OptionalInt graceAfterRenewal();

    /** Tells the client, if it can be told, that its session is over. */
    void forget(Exchange exchange);
}
