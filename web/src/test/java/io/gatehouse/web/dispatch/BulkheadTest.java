package io.gatehouse.web.dispatch;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BulkheadTest {
    private final AtomicLong now = new AtomicLong();
    private final List<String> events = new ArrayList<>();
    private final Bulkhead bulkhead = new Bulkhead(4, 100, now::get);

    private Bulkhead.Waiter await(String name, long bytes) {
        Bulkhead.Waiter waiter = new Bulkhead.Waiter() {
            @Override
            public long bytes() {
                return bytes;
            }

            @Override
            public void admitted() {
                events.add(name + " admitted");
            }

            @Override
            public void refused() {
                events.add(name + " refused");
            }
        };
        bulkhead.await("slow", waiter);
        return waiter;
    }

    private void pass(int seconds) {
        now.addAndGet(TimeUnit.SECONDS.toNanos(seconds));
        bulkhead.refuseOverdue();
    }

    @BeforeEach
    void useUpTheShare() {
        assertThat(Stream.generate(() -> bulkhead.tryTake("slow")).limit(3)).containsExactly(true, true, false);
    }

    @Test
    void waitingRequestsShareABudgetOfMemory() {
        Bulkhead.Waiter first = await("first", 60);
        await("large", 60);
        await("small", 40);
        bulkhead.withdraw("slow", first);
        await("later", 60);
        bulkhead.giveBack("slow");
        assertThat(events).containsExactly("large refused", "small admitted");
        assertThat(bulkhead.tryTake("other")).isTrue();
    }

    @Test
    void nobodyWaitsForAServletThatEndsNoRequest() {
        await("early", 1);
        pass(4);
        assertThat(events).isEmpty();
        pass(2);
        await("late", 1);
        assertThat(events).containsExactly("early refused", "late refused");
    }

    @Test
    void aQueueThatMovesIsLeftAfterThirtySeconds() {
        IntStream.range(0, 9).forEach(i -> await("number " + i, 1));
        for (int i = 0; i < 8; i++) {
            bulkhead.giveBack("slow");
            pass(4);
        }
        assertThat(events).hasSize(9).endsWith("number 7 admitted", "number 8 refused");
    }
}
