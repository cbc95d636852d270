package io.gatehouse.web.feature.cache;

import static io.gatehouse.web.feature.cache.ResponseCacheTest.store;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.db.Migrations;
import io.gatehouse.persistence.cache.InvalidationLog;
import io.gatehouse.persistence.database.ConnectStrings;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.testing.TestClock;
import io.gatehouse.testing.TestPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two nodes on one PostgreSQL. */
class NodeCachesTest {
    private static final String CHANGED = "https://shop.example/changed";
    private static final String OTHER = "https://shop.example/other";

    private static TestPostgres postgres;
    private static ConnectionPool pool;

    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();
    private NodeCaches here;
    private NodeCaches there;
    private ResponseCache theirs;

    @BeforeAll
    static void start(@TempDir Path data) throws IOException, SQLException {
        postgres = new TestPostgres(data);
        DatabaseAddress address = ConnectStrings.postgres(postgres.url("postgres"));
        Migrations.apply(address.dataSource());
        pool = new ConnectionPool(
                address.with("socketTimeout", "1"), new ConnectionPool.Limits(3, Duration.ofSeconds(5)));
    }

    @AfterAll
    static void stop() throws IOException {
        pool.close();
        postgres.close();
    }

    @BeforeEach
    void startNodes() {
        postgres.sql("DELETE FROM cache_invalidation");
        clock.advance(Duration.ofSeconds(1));
        here = new NodeCaches(pool, clock);
        there = new NodeCaches(pool, clock);
        theirs = there.add(filled(new MemoryBodyStore()));
    }

    @AfterEach
    void stopNodes() {
        here.close();
        there.close();
    }

    private static ResponseCache filled(BodyStore bodies) {
        ResponseCache cache = new ResponseCache("test", bodies, 5);
        store(cache, CHANGED);
        store(cache, OTHER);
        return cache;
    }

    private ResponseCache restarted() {
        ResponseCache cache = new ResponseCache("test", new FileBodyStore(folder, "", false), 5);
        assertThat(cache.counts().entries()).isEqualTo(2);
        return there.add(cache);
    }

    private void assertOnlyTheChangedOneGoes() {
        await().until(() -> theirs.variants(CHANGED).isEmpty());
        assertThat(theirs.variants(OTHER)).hasSize(1);
        ResponseCache stopped = restarted();
        assertThat(stopped.variants(CHANGED)).isEmpty();
        assertThat(stopped.variants(OTHER)).hasSize(1);
    }

    @Test
    void aPurgeReachesEveryNodeAlsoOneThatWasStopped() {
        filled(new FileBodyStore(folder, "", false));

        Purge.parse("/ch*").announce(pool, clock);

        assertOnlyTheChangedOneGoes();
    }

    @Test
    void soDoesAnInvalidationThatCouldNotBeWrittenAtFirstAndItSparesTheNewCopyHere() throws Exception {
        filled(new FileBodyStore(folder, "", false));
        ResponseCache ours = here.add(filled(new MemoryBodyStore()));
        try (Connection blocker = postgres.holding("LOCK TABLE cache_invalidation IN EXCLUSIVE MODE")) {
            here.invalidate(CHANGED);
            assertThat(ours.variants(CHANGED)).isEmpty();
            store(ours, CHANGED);
            // Longer than a round and its wait for the lock.
            Thread.sleep(1200);
            blocker.rollback();
        }

        assertOnlyTheChangedOneGoes();
        assertThat(ours.variants(CHANGED)).hasSize(1);
    }

    @Test
    void aFloodMakesAFewSmallRowsAndNothingStaysStale() {
        IntStream.range(0, 200_000).forEach(i -> here.invalidate("https://shop.example/?" + i));
        here.invalidate(CHANGED);

        await().until(() -> theirs.variants(CHANGED).isEmpty());
        assertThat(postgres.sql("SELECT cardinality(url_hashes) FROM cache_invalidation"))
                .hasSizeLessThan(20)
                .allMatch(size -> Integer.parseInt(size) <= InvalidationLog.MAX_URLS);
    }

    @Test
    void theLogIsTrimmedAndANodeThatHasMissedSomeDropsEverything() {
        filled(new FileBodyStore(folder, "", false));
        postgres.sql(
                "INSERT INTO cache_invalidation SELECT n, ?, 0, '', '{}' FROM generate_series(2, 1500) n",
                clock.millis());

        Purge.parse("/nothing").announce(pool, clock);

        assertThat(postgres.sql("SELECT number FROM cache_invalidation")).hasSize(InvalidationLog.KEPT);
        await().until(() -> theirs.counts().entries() == 0);
        assertThat(restarted().counts().entries()).isZero();
    }
}
