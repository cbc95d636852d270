package io.gatehouse.web.core.exchange;

import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What goes on after the chain has returned and the worker thread has gone: an event stream or a tunnel. */
public interface Continuation {

    /** Calls {@code finished} once, when it is over. */
    void start(Runnable finished) throws IOException;

    /** The request failed after all, so it will not be started. */
    void cancel();

    /** Whether it sends the rest of an ordinary response, so that the request is logged only at its end. */
    default boolean isDownload() {
        return false;
    }

    /** Where a servlet leaves its continuation. Only a client's own request has one. */
    final class Slot {
        private final Downstream downstream;
        private @Nullable Continuation continuation;
        private boolean pinned;

        public Slot(Downstream downstream) {
            this.downstream = downstream;
        }

        public Downstream downstream() {
            return downstream;
        }

        /** A user's own filter has run, which may go on with the response once the chain has returned to it. */
        public void pin() {
            pinned = true;
        }

        public boolean isPinned() {
            return pinned;
        }

        public void set(Continuation given) {
            continuation = given;
        }

        public Optional<Continuation> get() {
            return Optional.ofNullable(continuation);
        }
    }
}
