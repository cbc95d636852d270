package io.gatehouse.web.core.component;

import io.gatehouse.persistence.session.SessionStore;
import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.web.core.page.LogText;
import java.time.Duration;
import java.util.Collection;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Passes ended sessions from the stores, which outlive reloads, to the listeners of the current configuration. */
public final class SessionEnds implements Consumer<StoredSession>, AutoCloseable {
    private static final Logger LOG = Logger.getLogger(SessionEnds.class.getName());
    private static final long CAPACITY = 48 << 20;
    private static final int SESSION_OVERHEAD = 1024;
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final Duration ANONYMOUS_PATIENCE = Duration.ofSeconds(1);

    private final NoticeQueue ofUsers = new NoticeQueue(CAPACITY);
    /** A queue of their own, so that a flood holds up nobody's logout. */
    private final NoticeQueue ofAnonymous = new NoticeQueue(CAPACITY / 2);

    private volatile Registry current = new Registry();

    public void follow(Registry registry) {
        current = registry;
    }

    /** Those of the current configuration. */
    public Collection<SessionStore> stores() {
        return current.stores();
    }

    @Override
    public void accept(StoredSession ended) {
        for (Consumer<StoredSession> listener : current.listenersFor(ended)) {
            NoticeQueue queue = ended.isAnonymous() ? ofAnonymous : ofUsers;
            if (!queue.offer(() -> tell(listener, ended), SESSION_OVERHEAD + ended.characters())) {
                LOG.warning("The end of a session is not passed on: too many are waiting, or the gateway is stopping.");
            }
        }
    }

    /** For the reaper, between its batches. It waits only so long, or a hung back end would let the stores fill up. */
    public void awaitRoom() {
        ofUsers.awaitAtMost(CAPACITY / 8, PATIENCE);
        ofAnonymous.awaitAtMost(CAPACITY / 8, ANONYMOUS_PATIENCE);
    }

    /** Gives the waiting notices a few seconds to go out. */
    public void settle() {
        ofUsers.awaitAtMost(0, PATIENCE);
        ofAnonymous.awaitAtMost(0, ANONYMOUS_PATIENCE);
    }

    private static void tell(Consumer<StoredSession> listener, StoredSession ended) {
        try {
            listener.accept(ended);
        } catch (RuntimeException e) {
            LOG.warning(LogText.of("The end of a session could not be passed on: " + e.getMessage()));
        }
    }

    @Override
    public void close() {
        settle();
        int lost = ofUsers.stop() + ofAnonymous.stop();
        if (lost > 0) {
            LOG.warning(lost + " notices of ended sessions are not passed on, because the gateway is stopping.");
        }
    }
}
