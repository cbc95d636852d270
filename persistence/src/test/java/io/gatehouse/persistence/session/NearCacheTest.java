package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import org.junit.jupiter.api.Test;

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
}
