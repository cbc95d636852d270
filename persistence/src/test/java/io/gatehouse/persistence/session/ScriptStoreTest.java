package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.scripts.ScriptEntry;
import io.gatehouse.persistence.scripts.ScriptStore;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Two stores with pools of their own stand for two nodes. */
class ScriptStoreTest {
    private static final ConnectionPool.Limits LIMITS = new ConnectionPool.Limits(4, Duration.ofSeconds(10));
    private static final ScriptEntry.Name NAME = new ScriptEntry.Name("store", "secret name");

    private final TestClock clock = new TestClock();
    private final String application = Secrets.randomText(9);
    private final ConnectionPool firstPool = new ConnectionPool(Databases.postgres(), LIMITS);
    private final ConnectionPool secondPool = new ConnectionPool(Databases.postgres(), LIMITS);
    private final ScriptStore one = new ScriptStore(firstPool, Databases.KEY, application, clock, 20);
    private final ScriptStore two = new ScriptStore(secondPool, Databases.KEY, application, clock, 20);

    @AfterEach
    void closePools() {
        firstPool.close();
        secondPool.close();
    }

    private ScriptEntry put(ScriptStore store, ScriptEntry.Name name, String value) {
        ScriptEntry entry = new ScriptEntry(name, value, Optional.of(clock.millis() + 1000));
        store.change(name, before -> Optional.of(entry));
        return entry;
    }

    @Test
    void changesFromBothNodesTakeTurns() {
        Parallel.run(
                16,
                i -> (i % 2 == 0 ? one : two)
                        .change(
                                NAME,
                                before -> Optional.of(new ScriptEntry(
                                        NAME, before.map(ScriptEntry::value).orElse("") + "x", Optional.empty()))));
        assertThat(two.find(NAME).map(ScriptEntry::value)).contains("x".repeat(16));
    }

    @Test
    void anEntryIsSealedAndBelongsToOneApplication() {
        ScriptEntry entry = put(one, NAME, "secret: \0 \u00ff value");
        assertThat(two.find(NAME)).contains(entry);
        assertThat(two.find(new ScriptEntry.Name("stores", "ecret name"))).isEmpty();
        assertThat(new ScriptStore(firstPool, Databases.KEY, "other", clock, 20).find(NAME))
                .isEmpty();
        assertThat(Databases.POSTGRES.sql("SELECT encode(name_hash || sealed_entry, 'escape') FROM script_entry"))
                .isNotEmpty()
                .noneMatch(row -> row.contains("secret"));
    }

    @Test
    void eachTimeoutIsToldOnceEvenIfTheNameIsUsedAgain() {
        List<ScriptEntry> entries = IntStream.range(0, 10)
                .mapToObj(i -> put(one, new ScriptEntry.Name("store", "n" + i), "old"))
                .toList();
        assertThat(two.takeExpired(10)).isEmpty();
        clock.advance(Duration.ofSeconds(1));
        assertThat(one.find(entries.get(0).name())).isEmpty();
        ScriptEntry renewed = put(two, entries.get(0).name(), "new");
        assertThat(Parallel.run(6, i -> (i % 2 == 0 ? one : two).takeExpired(10)).stream()
                        .flatMap(List::stream))
                .containsExactlyInAnyOrderElementsOf(entries);
        assertThat(one.find(renewed.name())).contains(renewed);
    }

    @Test
    void aFullStoreTakesChangesButNoNewEntries() {
        IntStream.range(0, 20).forEach(i -> put(one, new ScriptEntry.Name("store", "n" + i), "value"));
        two.recount();
        assertThatThrownBy(() -> put(two, NAME, "one too many")).isInstanceOf(ScriptStore.FullException.class);
        ScriptEntry changed = put(two, new ScriptEntry.Name("store", "n0"), "changed");
        assertThat(two.change(changed.name(), before -> Optional.empty())).contains(changed);
        ScriptEntry added = put(two, NAME, "fits now");
        assertThat(one.find(NAME)).contains(added);
    }
}
