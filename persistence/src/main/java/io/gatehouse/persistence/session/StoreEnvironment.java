package io.gatehouse.persistence.session;

import java.time.Clock;
import java.util.function.Consumer;

/** What every store needs from its surroundings. {@code ended} must return quickly. */
public record StoreEnvironment(Clock clock, Consumer<StoredSession> ended) {

    public long now() {
        return clock.millis() / 1000;
    }
}
