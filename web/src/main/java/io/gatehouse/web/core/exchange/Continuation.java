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

    /** Where a servlet leaves its continuation. Only a client's own request has one. */
    final class Slot {
        private final Downstream downstream;
        private @Nullable Continuation continuation;

        public Slot(Downstream downstream) {
            this.downstream = downstream;
        }

        public Downstream downstream() {
            return downstream;
        }

        public void set(Continuation given) {
            continuation = given;
        }

        public Optional<Continuation> get() {
            return Optional.ofNullable(continuation);
        }
    }
}
