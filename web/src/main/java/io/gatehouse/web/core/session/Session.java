package io.gatehouse.web.core.session;

import io.gatehouse.http.Refusal;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import io.gatehouse.persistence.session.WriteResult;
import io.gatehouse.web.core.exchange.Exchange;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One request's view of its session. Nothing is stored until something is written. Changes are saved attribute by
 * attribute, at the latest just before the response is sent.
 */
public interface Session {
    /** The session of the innermost session filter that has run. */
    static Optional<Session> of(Exchange exchange) {
        return exchange.get(Session.class);
    }

    static Session required(Exchange exchange) {
        return of(exchange).orElseThrow(Session::missing);
    }

    static Refusal missing() {
        return new Refusal(500, "The gateway is misconfigured: a SessionManagementFilter must run first.");
    }

    Optional<StoredSession> stored();

    /** Whether the store holds it. */
    default boolean exists() {
        return stored().isPresent();
    }

    /** Whether the store holds it, or will once this request's changes are saved. */
    boolean willExist();

    /** Makes the session now if it does not exist; nothing if this request cannot have one. */
    Optional<StoredSession> ensure();

    @Nullable
    String get(String name);

    /** The attributes whose names start so. */
    Map<String, String> startingWith(String prefix);

    /** Null removes. If a faster request has changed the attribute in the meantime, its value stays. */
    void set(String name, @Nullable String value);

    /** Like {@link #set}, but wins against a faster request. */
    void force(String name, @Nullable String value);

    /** Writes at once. Of several requests that saw the same old value, only one gets true. */
    boolean replace(String name, @Nullable String value);

    WriteResult save();

    /** Reads the session again, by the key that led to it. */
    void refresh();

    /** The timeouts that the session has, or would have once somebody is logged in. */
    Timeouts timeouts();

    /** Writes at once. A later login sets its own. */
    void changeTimeouts(Timeouts timeouts);

    /** Seconds since 1970. */
    long now();

    /** Seconds from now to the end of its lifetime. */
    long lifetimeLeft();

    /** False for a request, such as a background poll, that must not keep the session alive. */
    boolean countsAsUse();

    /** Marks the session as a user's. Its lifetime counts from now. */
    void belongTo(long owner, Timeouts timeouts);

    /**
     * Gives the client a new cookie at once; for a child that is its parent's. If another request got there first, this
     * one starts a new session. A child stores nothing more instead, or the client would lose its parent.
     */
    void renewIdentification();

    /** Ends the session on all nodes. Whatever this request writes afterwards starts a new one. */
    void end();

    /** From now on this request neither reads nor stores anything, and gets no cookie. The session itself goes on. */
    void detach();

    /** Ends this session, and all others of that user in its store. */
    void endAllOf(long owner);

    /** For something that outlasts the request, such as a WebSocket; nothing if there is no session. */
    Optional<SessionWatch> watch();
}
