package io.gatehouse.persistence.session;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.testing.TestClock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** When the queue warns that the backup is behind. */
class BackupQueueTest {
    private static final Logger LOG = Logger.getLogger(BackupQueue.class.getName());

    private final TestClock clock = new TestClock();
    private final List<String> warnings = new CopyOnWriteArrayList<>();

    @BeforeEach
    void collectWarnings() {
        LOG.setFilter(entry -> !warnings.add(entry.getMessage()));
    }

    @AfterEach
    void stopCollecting() {
        LOG.setFilter(null);
    }

    @ParameterizedTest
    @CsvSource({"5,0", "6,1"})
    void aWriteThatTakesLongerThanTheDelayThresholdIsReported(int seconds, int expected) {
        BackupQueue queue = new BackupQueue(
                new BackupQueue.Settings(1, 100, 100, Duration.ofSeconds(5)),
                clock,
                (id, work) -> clock.advance(Duration.ofSeconds(seconds)));

        queue.add("a", new BackupWork.End(Optional.empty()));
        queue.drain(Duration.ofSeconds(10));

        assertThat(warnings).hasSize(expected).allMatch(text -> text.endsWith("for up to 6 s."));
    }
}
