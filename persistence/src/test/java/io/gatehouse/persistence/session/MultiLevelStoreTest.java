package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.session.MultiLevelStore.Strategy;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("long")
class MultiLevelStoreTest extends SessionStoreContract {
    private final AtomicBoolean down = new AtomicBoolean();

    private volatile Consumer<String> beforeCall = call -> {};
    private volatile Consumer<String> afterCall = call -> {};
    private NearCache backup;

    @Override
    SessionStore open() {
        backup = Databases.cached(application, environment);
        return over(backup, Strategy.FAILOVER, 1000);
    }

    @AfterEach
    @Override
    void closeStore() {
        down.set(false);
        store.close();
        backup.close();
    }

    private MultiLevelStore over(SessionStore level, Strategy strategy, int capacity) {
        return new MultiLevelStore(
                new MultiLevelStore.Settings(
                        new BackupQueue.Settings(2, capacity, 1000, Duration.ofSeconds(5)),
                        strategy,
                        Duration.ofSeconds(60)),
                LIMITS,
                level,
                clock);
    }

    /** The real backup store behind a switch, and without its change feed. */
    private void useUnreliableBackup(int capacity) {
        store.close();
        store = over(unreliable(backup), Strategy.FAILOVER, capacity);
    }

    private SessionStore unreliable(SessionStore real) {
        return Intercepted.store(
                real,
                call -> {
                    failIf(down.get() && !call.equals("close"));
                    beforeCall.accept(call);
                },
                call -> afterCall.accept(call));
    }

    private static void failIf(boolean failing) {
        if (failing) {
            throw new StoreUnavailableException("down");
        }
    }

    private void awaitBackup() {
        await().pollInterval(Duration.ofMillis(10)).until(((MultiLevelStore) store)::isBackedUp);
    }

    @Test
    void duringAnOutageItServesItsSessionsWithinABoundedQueueAndThenCatchesUp() {
        useUnreliableBackup(2);
        String leaving = create("leaving", 7);
        awaitBackup();
        down.set(true);
        clock.advance(Duration.ofSeconds(10));
        String id = create("a", 7);
        store.apply(id, write("n", null, "1"));
        store.apply(id, write("n", "1", "2"));
        create("b", 7);
        assertThatThrownBy(() -> create("c", 7)).hasMessageContaining("queue");
        assertThat(store.findByKey(key("leaving"))).isPresent();
        store.end(leaving);
        down.set(false);
        assertThat(store.findByKey(key("leaving"))).isEmpty();
        awaitBackup();
        assertThat(backup.findByKey(key("a")).orElseThrow().attributes()).containsEntry("n", "2");
        assertEnded(leaving);
    }

    @Test
    void closingDrainsTheQueueSoThatAnotherNodeTakesOver() {
        useUnreliableBackup(100);
        down.set(true);
        List<String> ids =
                IntStream.range(0, 40).mapToObj(i -> create("k" + i, 7)).toList();
        CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS).execute(() -> down.set(false));
        store.close();
        store = over(backup, Strategy.FAILOVER, 1000);
        assertThat(IntStream.range(0, 40)
                        .mapToObj(
                                i -> store.findByKey(key("k" + i)).orElseThrow().id()))
                .isEqualTo(ids);
    }

    @Test
    void aLookUpByIdKeepsTheKeysThatLeadToTheSession() {
        useUnreliableBackup(10);
        String id = create("a", 7);
        awaitBackup();
        clock.advance(Duration.ofSeconds(1));
        store.findById(id);
        down.set(true);
        assertThat(store.findByKey(key("a"))).isPresent();
    }

    @Test
    void withoutAChangeFeedAnotherNodesLogoutIsSeenAfterHalfASecond() {
        useUnreliableBackup(10);
        String id = create("a", 7);
        awaitBackup();
        backup.end(id);
        clock.advance(Duration.ofMillis(500));
        assertThat(store.findByKey(key("a"))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"FAILOVER,true", "DISTRIBUTED,false"})
    void onlyDistributedAsksTheBackupWhenNoChangeWasReported(Strategy strategy, boolean stillBelieved) {
        store.close();
        store = over(backup, strategy, 10);
        StoredSession session = StoredSession.create(application + ":group", environment.now(), TIMEOUTS)
                .after(change().withOwner(7));
        backup.create(session, key("a"));
        store.findByKey(key("a"));
        Databases.POSTGRES.sql("DELETE FROM session WHERE session_id = ?", session.id());
        clock.advance(Duration.ofSeconds(1));
        assertThat(store.findByKey(key("a")).isPresent()).isEqualTo(stillBelieved);
    }

    @Test
    void aTombstoneOutlivesTheBackupsCopyForItsTime() {
        String id = create("a", 7);
        StoredSession copy = store.findById(id).orElseThrow();
        store.end(id);
        awaitBackup();
        backup.create(copy, key("a"));
        assertThat(store.findByKey(key("a"))).isEmpty();
        clock.advance(Duration.ofSeconds(61));
        assertThat(store.findByKey(key("a"))).isPresent();
    }

    @Test
    void anotherNodesLogoutHoldsEvenIfTheFirstLookUpAfterItFails() {
        store.close();
        backup.close();
        backup = Databases.cached(
                unreliable(Databases.store(application, environment)), Databases.postgres(), 10, environment);
        store = over(backup, Strategy.FAILOVER, 10);
        String id = create("a", 7);
        awaitBackup();
        AtomicBoolean asked = new AtomicBoolean();
        beforeCall = call -> failIf(!asked.getAndSet(true));
        try (SessionStore otherNode = Databases.store(application, environment)) {
            otherNode.end(id);
        }
        // The clock stands still, so only the notification makes this node ask.
        await().until(() -> store.findByKey(key("a")).isPresent() && asked.get());
        clock.advance(Duration.ofMillis(500));
        assertThat(store.findByKey(key("a"))).isEmpty();
    }

    @Test
    void aSessionWaitsForTheEndOfTheOneWhoseKeyItHas() {
        useUnreliableBackup(10);
        String first = create("a", 7);
        awaitBackup();
        AtomicBoolean overtaken = new AtomicBoolean();
        beforeCall = call -> failIf(call.equals("end") && !overtaken.get());
        afterCall = call -> overtaken.compareAndSet(false, call.equals("findByKey"));
        store.end(first);
        String second = create("a", 9);
        awaitBackup();
        assertThat(backup.findByKey(key("a")).map(StoredSession::id)).contains(second);
        assertEnded(first);
    }

    @Test
    void aSessionThatTheBackupNeverHadIsAnnouncedThoughItsSuccessorCameFirst() {
        useUnreliableBackup(10);
        down.set(true);
        String first = create("a", 7);
        store.end(first);
        backup.create(StoredSession.create(application + ":group", environment.now(), TIMEOUTS), key("a"));
        down.set(false);
        assertEnded(first);
    }

    @Test
    void aWriteAfterOneWhoseAnswerWasLostStillArrives() {
        useUnreliableBackup(10);
        String id = create("a", 7);
        awaitBackup();
        AtomicBoolean lost = new AtomicBoolean();
        afterCall = call -> {
            if (call.equals("apply") && !lost.getAndSet(true)) {
                store.apply(id, write("n", "1", "2"));
                failIf(true);
            }
        };
        store.apply(id, write("n", null, "1"));
        awaitBackup();
        assertThat(backup.findById(id).orElseThrow().attributes()).containsEntry("n", "2");
    }
}
