package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What every store must do. */
abstract class SessionStoreContract {
    static final int MAX_ANONYMOUS = 20;
    static final Timeouts TIMEOUTS = new Timeouts(100, 1000);
    static final LocalSessionStore.Limits LIMITS = new LocalSessionStore.Limits(10_000_000, MAX_ANONYMOUS, TIMEOUTS);

    final TestClock clock = new TestClock();
    final Queue<StoredSession> ended = new ConcurrentLinkedQueue<>();
    final StoreEnvironment environment = new StoreEnvironment(clock, ended::add);
    final String application = "app_" + UUID.randomUUID();
    SessionStore store;

    abstract SessionStore open() throws Exception;

    @BeforeEach
    void openStore() throws Exception {
        store = open();
    }

    @AfterEach
    void closeStore() {
        store.close();
    }

    SessionChange change() {
        return SessionChange.none(environment.now());
    }

    SessionChange write(String name, String seen, String value) {
        return change().writing(name, new AttributeWrite(seen, value, false));
    }

    String key(String name) {
        return application + name;
    }

    String create(String keyName, long owner) {
        StoredSession session = StoredSession.create(application + ":group", environment.now(), TIMEOUTS)
                .after(write("first", null, "é😀").withOwner(owner));
        assertThat(store.create(session, key(keyName))).isTrue();
        return session.id();
    }

    Map<String, String> attributes(String id) {
        return store.findById(id).orElseThrow().attributes();
    }

    void assertEnded(String... ids) {
        await().pollInterval(Duration.ofMillis(10))
                .untilAsserted(
                        () -> assertThat(ended.stream().map(StoredSession::id)).containsExactlyInAnyOrder(ids));
    }

    @Test
    void aSessionIsFoundByItsKeysAndNoOther() {
        String id = create("a", 7);
        assertThat(store.findByKey(key("a")))
                .contains(new StoredSession(
                        id, environment.now(), environment.now(), TIMEOUTS, 7, Map.of("first", "é😀")));
        assertThat(store.findByKey(key("A"))).isEmpty();
        assertThat(store.create(StoredSession.create(application + ":group", environment.now(), TIMEOUTS), key("a")))
                .isFalse();
        store.apply(id, change().withKeys(Set.of(key("b")), Set.of(key("a"))).withTimeouts(new Timeouts(5, 6)));
        assertThat(store.findByKey(key("b")).orElseThrow().timeouts()).isEqualTo(new Timeouts(5, 6));
        // A multi-level store knows a removed key until its backup is written; the session itself disowns it at once.
        await().pollInterval(Duration.ofMillis(10))
                .until(() -> store.findByKey(key("a")).isEmpty());
    }

    @Test
    void aSlowerWriteLosesUnlessItIsForced() {
        String id = create("a", 7);
        store.apply(id, write("first", "é😀", "fast"));
        assertThat(store.apply(id, write("first", "é😀", "slow").then(write("own", null, "kept"))))
                .isEqualTo(new WriteResult.Applied(Set.of("first")));
        assertThat(attributes(id)).isEqualTo(Map.of("first", "fast", "own", "kept"));
        store.apply(
                id,
                change().writing("first", new AttributeWrite("stale", "forced", true))
                        .then(write("own", "kept", null)));
        assertThat(attributes(id)).isEqualTo(Map.of("first", "forced"));
    }

    @Test
    void parallelWritersLoseNothingAndOneWinsEachRace() {
        String id = create("a", 7);
        List<WriteResult> results =
                Parallel.run(8, i -> store.apply(id, write("own" + i, null, "x").then(write("same", null, "by" + i))));
        assertThat(results)
                .containsOnlyOnce(new WriteResult.Applied(Set.of()))
                .hasOnlyElementsOfType(WriteResult.Applied.class);
        assertThat(attributes(id)).hasSize(10);
    }

    @Test
    void anEndIsAnnouncedOnceWithTheLastStateAndNoWriteRevivesIt() {
        String id = create("a", 7);
        store.apply(id, write("last", null, "word"));
        Parallel.run(4, i -> {
                    store.end(id);
                    return store.apply(id, write("late", null, "x").touching());
                })
                .forEach(result -> assertThat(result).isEqualTo(new WriteResult.Ended()));
        assertThat(store.findByKey(key("a"))).isEmpty();
        assertEnded(id);
        assertThat(ended.element().attributes()).containsOnlyKeys("first", "last");
    }

    @Test
    void bothTimeoutsHoldWhetherReapedOrNot() {
        String idle = create("idle", 7);
        String busy = create("busy", 7);
        for (int i = 0; i < 10; i++) {
            clock.advance(Duration.ofSeconds(100));
            assertThat(store.apply(busy, change().touching())).isInstanceOf(WriteResult.Applied.class);
        }
        assertThat(store.apply(idle, change().touching())).isEqualTo(new WriteResult.Ended());
        assertThat(store.findByKey(key("busy"))).isPresent();
        clock.advance(Duration.ofSeconds(1));
        assertThat(store.findByKey(key("busy"))).isEmpty();
        create("idle", 7);
    }

    @Test
    void reapersAndRequestsRunTogetherAndEachEndFiresOnce() {
        String[] old =
                IntStream.range(0, 30).mapToObj(i -> create("old" + i, 7)).toArray(String[]::new);
        clock.advance(Duration.ofSeconds(60));
        String young = create("young", 7);
        clock.advance(Duration.ofSeconds(60));
        assertThat(store.reap(4)).isLessThanOrEqualTo(4);
        Parallel.run(6, i -> {
            for (int round = 0; round < 10; round++) {
                store.apply(young, change().touching());
                store.findById(old[round]);
                store.reap(4);
            }
            return true;
        });
        await().until(() -> store.reap(100) == 0 && ended.size() >= old.length);
        assertEnded(old);
    }

    @Test
    void anonymousSessionsAreCappedAndPushOutNobodyElse() {
        String user = create("user", 7);
        for (int i = 0; i < 3 * MAX_ANONYMOUS; i++) {
            clock.advance(Duration.ofSeconds(1));
            create("anonymous" + i, StoredSession.ANONYMOUS);
        }
        assertThat(store.count(application + ":group")).isBetween(MAX_ANONYMOUS - 2L, MAX_ANONYMOUS + 1L);
        assertThat(store.findById(user)).isPresent();
    }

    @Test
    void theOldestAnonymousSessionIsTheFirstToGiveWay() {
        List<String> ids = LongStream.of(7, 9, StoredSession.ANONYMOUS, StoredSession.ANONYMOUS)
                .mapToObj(owner -> {
                    clock.advance(Duration.ofSeconds(1));
                    return create("at" + environment.now(), owner);
                })
                .toList();
        String group = application + ":group";
        assertThat(store.mostDispensable(group, ids.get(3))).contains(ids.get(2));
        store.end(ids.get(2));
        assertThat(store.mostDispensable(group, ids.get(3))).contains(ids.get(0));
    }

    @Test
    void requestsThatTouchTheVerySessionsBeingSweptDoNotFail() {
        List<String> ids =
                IntStream.range(0, 20).mapToObj(i -> create("k" + i, 7)).toList();
        clock.advance(Duration.ofSeconds(TIMEOUTS.inactive()));
        SessionChange justInTime = change().touching();
        clock.advance(Duration.ofSeconds(1));
        Parallel.run(6, i -> {
            for (String id : ids) {
                if (i < 2) {
                    store.reap(2);
                } else {
                    store.apply(id, justInTime.then(write("by" + i, null, "x")));
                }
            }
            return true;
        });
        ids.forEach(store::end);
        assertEnded(ids.toArray(String[]::new));
    }

    @Test
    void allSessionsOfOneUserCanBeEnded() {
        String[] theirs = {create("a", 7), create("b", 7)};
        String other = create("c", 9);
        store.endAllOf(7);
        assertEnded(theirs);
        assertThat(store.findById(theirs[0])).isEmpty();
        assertThat(store.findById(other)).isPresent();
    }

    @Test
    void theLatestLivingSessionsAreListedByOwner() {
        create("expired", 7);
        clock.advance(Duration.ofSeconds(TIMEOUTS.inactive() + 1));
        String older = create("a", 7);
        clock.advance(Duration.ofSeconds(1));
        String newer = create("b", 9);
        assertThat(store.latest(Set.of(), 5)).extracting(StoredSession::id).containsExactly(newer, older);
        assertThat(store.latest(Set.of(), 1)).extracting(StoredSession::id).containsExactly(newer);
        assertThat(store.latest(Set.of(7L, 11L), 5))
                .extracting(StoredSession::attributes)
                .containsExactly(attributes(older));
        assertThat(store.latest(Set.of(11L), 5)).isEmpty();
        assertThat(store.size()).isEqualTo(store instanceof MultiLevelStore ? 0 : 2);
    }
}
