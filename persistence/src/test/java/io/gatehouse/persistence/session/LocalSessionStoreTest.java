package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.persistence.database.StoreUnavailableException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LocalSessionStoreTest extends SessionStoreContract {

    @Override
    SessionStore open() {
        return new LocalSessionStore(LIMITS, environment);
    }

    @Test
    void aFullStoreGivesUpAnonymousSessionsAndThenRefuses() {
        store = new LocalSessionStore(new LocalSessionStore.Limits(10_000, 100, TIMEOUTS), environment);
        String anonymous = create("anonymous", StoredSession.ANONYMOUS);
        assertThatThrownBy(() -> IntStream.rangeClosed(1, 20).forEach(i -> create("user" + i, i)))
                .isInstanceOf(StoreUnavailableException.class);
        assertEnded(anonymous);
        String first = store.findByKey(key("user1")).orElseThrow().id();
        assertThatThrownBy(() -> store.apply(first, write("big", null, "x".repeat(5000))))
                .isInstanceOf(StoreUnavailableException.class);
    }

    @Test
    void aUserWhoHoardsSessionsMakesRoomForOthers() {
        store = new LocalSessionStore(new LocalSessionStore.Limits(200_000, 100, TIMEOUTS), environment);
        String modest = create("modest", 1);
        IntStream.range(0, 500).forEach(i -> create("hoard" + i, 7));
        create("newcomer", 3);
        assertThat(store.findById(modest)).isPresent();
    }
}
