package io.gatehouse.web.feature.session;

import io.gatehouse.persistence.session.StoredSession;

/** Limits the number of sessions. Where a method would give false, it may refuse the request instead. */
interface Quota {
    Quota UNLIMITED = new Quota() {
        @Override
        public boolean hasRoom() {
            return true;
        }

        @Override
        public boolean admits(StoredSession made) {
            return true;
        }
    };

    /** Whether it is worth making a session. */
    boolean hasRoom();

    /** Whether a new session may stay: parallel requests may all have seen the same room. */
    boolean admits(StoredSession made);
}
