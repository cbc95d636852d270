package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.StoredSession;
import java.util.function.Consumer;

/** Where one request stands with its session. */
sealed interface SessionState {
    /** The store holds it. {@code announce} tells the client of a key that this request has issued. */
    record Stored(StoredSession session, String key, Consumer<StoredSession> announce) implements SessionState {
        static Stored of(Identification.Found found) {
            return new Stored(found.session(), found.key(), session -> {});
        }

        Stored with(StoredSession changed) {
            return new Stored(changed, key, announce);
        }
    }

    /** There is none yet. */
    enum Absent implements SessionState {
        UNTIL_WRITTEN,
        /** It is made even if nothing is written to it. */
        WANTED
    }

    /** This request stores nothing more. A late write must not bring a session back, under its name or a new one. */
    enum Closed implements SessionState {
        ENDED_ELSEWHERE,
        /** A quota, a limit or the store did not let it be made. */
        REFUSED,
        /** Another request has renewed the key first. */
        KEY_SUPERSEDED
    }
}
