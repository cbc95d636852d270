package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Sql;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.sql.SqlSessionStore;
import io.gatehouse.persistence.session.sql.SqlStoreSettings;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Relay;
import java.io.IOException;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** What a store must do beyond that, whichever database it is in. */
abstract class SqlStoreContract extends SessionStoreContract {

    abstract DatabaseAddress address();

    /** One second, in the unit of the driver's socketTimeout. */
    abstract String oneSecond();

    @Override
    SessionStore open() {
        return open(address(), application);
    }

    private SessionStore open(DatabaseAddress address, String applicationId) {
        return new SqlSessionStore(Databases.settings(address, Map.of(), applicationId), Databases.KEY, environment);
    }

    @Test
    void callersDoNotQueueForADatabaseThatHasGoneSilentAndTheStoreRecovers() throws IOException {
        try (Relay relay = new Relay(Integer.parseInt(address().hosts().get(0).split(":")[1]))) {
            store.close();
            store = open(Databases.behind(relay, address()).with("socketTimeout", oneSecond()), application);
            String id = create("a", 7);
            relay.stall();
            assertThat(catchThrowable(() -> store.findById(id))).isInstanceOf(StoreUnavailableException.class);

            List<Throwable> refusals = Parallel.run(4, i -> catchThrowable(() -> store.findById(id)));

            assertThat(refusals).hasOnlyElementsOfType(StoreUnavailableException.class);
            assertThat(refusals)
                    .filteredOn(refusal -> refusal.getMessage().endsWith("is down."))
                    .isNotEmpty();
            relay.resume();
            await().ignoreExceptions().until(() -> store.findById(id).isPresent());
        }
    }

    @Test
    void itIsReadyAndKnowsWhetherOlderSessionsLive() {
        // Earlier than the sessions of the other tests.
        clock.advance(Duration.ofDays(-1000));
        create("a", 7);

        assertThat(store.isReady()).isTrue();
        assertThat(store.holdsSealedFrom(environment.now())).isFalse();
        assertThat(store.holdsSealedFrom(environment.now() + 1)).isTrue();
        clock.advance(Duration.ofSeconds(101));
        assertThat(store.holdsSealedFrom(environment.now())).isFalse();
        assertThat(store.reap(10)).isOne();
    }

    @Test
    void aDatabaseWithASlowHandshakeIsReached() throws IOException {
        String id = create("a", 7);
        try (Relay relay = new Relay(Integer.parseInt(address().hosts().get(0).split(":")[1]))) {
            relay.delayHandshakes(Duration.ofMillis(1500));
            try (SessionStore farAway = open(Databases.behind(relay, address()), application)) {
                assertThat(farAway.findById(id)).isPresent();
            }
        }
    }

    @Test
    void aLockedRowFailsOnlyTheWritesToItsSessionHoweverManyTheyAre() throws Exception {
        String locked = create("locked", 7);
        String free = create("free", 8);
        DatabaseAddress impatient = address().with("socketTimeout", String.valueOf(2 * Integer.parseInt(oneSecond())));
        try (SessionStore node = new SqlSessionStore(
                        new SqlStoreSettings(
                                impatient,
                                new ConnectionPool.Limits(3, Duration.ofMillis(200)),
                                Map.of(),
                                application,
                                MAX_ANONYMOUS,
                                500),
                        Databases.KEY,
                        environment);
                Connection other = address().dataSource().getConnection()) {
            other.setAutoCommit(false);
            new Sql(other).number("SELECT owner_id FROM session WHERE session_id = ? FOR UPDATE", locked);

            CompletableFuture<List<Throwable>> writes = CompletableFuture.supplyAsync(() ->
                    Parallel.run(8, i -> catchThrowable(() -> node.apply(locked, write("n" + i, null, "x")))));
            while (!writes.isDone()) {
                assertThat(node.apply(free, change().touching())).isInstanceOf(WriteResult.Applied.class);
                Thread.sleep(50);
            }

            assertThat(writes.get())
                    .hasOnlyElementsOfType(StoreUnavailableException.class)
                    .anyMatch(refusal -> refusal.getMessage().matches("(?is).*lock (wait )?timeout.*"));
            other.rollback();
            assertThat(node.apply(locked, change().touching())).isInstanceOf(WriteResult.Applied.class);
        }
    }

    @Test
    void anotherApplicationsSessionsAreLeftAlone() {
        create("a", 7);
        // In a pattern, the underscore of the test's own id would stand for any character.
        try (SessionStore other = open(address(), application.replace('_', 'x'))) {
            StoredSession foreign = StoredSession.create(
                            application.replace('_', 'x') + ":group", environment.now(), TIMEOUTS)
                    .after(change().withOwner(7));
            other.create(foreign, key("foreign"));
            clock.advance(Duration.ofSeconds(101));
            assertThat(store.reap(10)).isOne();
            store.endAllOf(7);
            assertThat(other.reap(10)).isOne();
        }
    }
}
