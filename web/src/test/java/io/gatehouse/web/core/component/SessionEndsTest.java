package io.gatehouse.web.core.component;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.gatehouse.persistence.session.StoredSession;
import io.gatehouse.persistence.session.Timeouts;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How ends wait for a back end that is slow to hear of them. */
class SessionEndsTest {
    private static final String MEGABYTE = "x".repeat(1 << 20);

    private final SessionEnds ends = new SessionEnds();
    private final CompletableFuture<Boolean> slowBackend = new CompletableFuture<>();
    private final Queue<Long> told = new ConcurrentLinkedQueue<>();

    @BeforeEach
    void listen() {
        Registry registry = new Registry();
        registry.onSessionEnd("quick", ended -> told.add(ended.owner()));
        registry.onSessionEnd("slow", ended -> {
            slowBackend.join();
            told.add(ended.owner());
        });
        ends.follow(registry);
    }

    private void end(int count, long owner, String attribute) {
        IntStream.range(0, count)
                .forEach(i -> ends.accept(
                        new StoredSession("app:" + i, 0, 0, new Timeouts(1, 1), owner, Map.of(attribute, MEGABYTE))));
    }

    private void answerSoon() {
        slowBackend.completeOnTimeout(true, 100, TimeUnit.MILLISECONDS);
    }

    @Test
    void aFloodOfAnonymousEndsIsBoundedAndHoldsUpNoLogout() {
        end(30, StoredSession.ANONYMOUS, "slow");
        end(1, 7, "quick");
        await().until(() -> told.contains(7L));
        answerSoon();
        ends.close();
        assertThat(told).filteredOn(owner -> owner == StoredSession.ANONYMOUS).hasSize(23);
    }

    @Test
    void aReaperThatAwaitsRoomLosesNoEnd() {
        answerSoon();
        for (int batch = 0; batch < 5; batch++) {
            end(30, 7, "slow");
            ends.awaitRoom();
        }
        ends.close();
        assertThat(told).hasSize(150);
    }
}
