package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.testing.Relay;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
class NearCacheTest extends SessionStoreContract {

    @Override
    SessionStore open() {
        return Databases.cached(application, environment);
    }

    @Test
    void anotherNodesChangesAndEndsArrive() {
        String id = create("a", 7);
        try (SessionStore otherNode = Databases.store(application, environment)) {
            store.findByKey(key("a"));
            otherNode.apply(id, write("new", null, "x"));
            await().until(() ->
                    store.findByKey(key("a")).orElseThrow().attributes().containsKey("new"));
            otherNode.end(id);
            await().until(() -> store.findByKey(key("a")).isEmpty());
        }
    }

    @Test
    void nothingCachedIsBelievedOnceTheListeningConnectionWasLost() {
        String id = create("a", 7);
        store.findByKey(key("a"));
        Databases.POSTGRES.sql("DELETE FROM session WHERE session_id = ?", id);
        assertThat(store.findByKey(key("a"))).as("answered from memory").isPresent();
        Databases.POSTGRES.sql(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = ?", application);
        await().until(() -> store.findByKey(key("a")).isEmpty());
        await().until(((NearCache) store).feed()::isCurrent);
        assertThat(store.findByKey(key("a"))).isEmpty();
    }

    @Test
    void nothingCachedIsBelievedWhileTheListeningConnectionIsSilent() throws IOException {
        try (Relay relay = new Relay(Databases.POSTGRES.port())) {
            DatabaseAddress patient =
                    Databases.behind(relay, Databases.postgres()).with("socketTimeout", "600");
            reopen(Databases.store(application, environment), patient, 10);
            String id = create("a", 7);
            store.findByKey(key("a"));
            relay.stall();
            try (SessionStore otherNode = Databases.store(application, environment)) {
                otherNode.end(id);
            }
            await().until(() -> store.findByKey(key("a")).isEmpty());
        }
    }

    @Test
    void aReadThatALogoutOvertakesIsNotCached() {
        Queue<String> leaving = new ConcurrentLinkedQueue<>();
        reopen(
                Intercepted.store(
                        Databases.store(application, environment),
                        call -> {},
                        call -> Optional.ofNullable(leaving.poll()).ifPresent(id -> store.end(id))),
                // No notification comes from this database, so none can mend a wrong entry.
                ConnectStrings.postgres(Databases.POSTGRES.url("template1")),
                10);
        leaving.add(create("a", 7));
        assertThat(store.findByKey(key("a"))).isPresent();
        assertThat(store.findByKey(key("a"))).isEmpty();
    }

    @Test
    void aLargeSessionTakesTheRoomOfSeveral() {
        reopen(Databases.store(application, environment), Databases.postgres(), 2);
        StoredSession large = StoredSession.create(application + ":group", environment.now(), TIMEOUTS)
                .after(write("large", null, "x".repeat(8192)));
        store.create(large, key("large"));
        List<String> ids = List.of(create("small", 7), large.id());
        ids.forEach(store::findById);
        ids.forEach(id -> Databases.POSTGRES.sql("DELETE FROM session WHERE session_id = ?", id));
        assertThat(ids.stream().map(id -> store.findById(id).isPresent())).containsExactly(true, false);
    }

    private void reopen(SessionStore rows, DatabaseAddress feed, int capacity) {
        store.close();
        store = Databases.cached(rows, feed, capacity, environment);
    }
}
