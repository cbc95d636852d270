package io.gatehouse.web.dispatch.monitor;

import io.gatehouse.persistence.nodes.NodeStore;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts this node's requests since its start. */
final class Traffic {
    /** The upper bounds of the latency histogram. */
    static final List<Long> BOUNDS_MICROS = List.of(
            1000L, 5000L, 10_000L, 25_000L, 50_000L, 100_000L, 250_000L, 500_000L, 1_000_000L, 2_500_000L, 10_000_000L);

    /** 1xx comes first. */
    final List<LongAdder> byStatusClass =
            Stream.generate(LongAdder::new).limit(5).toList();
    /** The last is for what exceeds every bound. */
    final List<LongAdder> byDuration =
            Stream.generate(LongAdder::new).limit(BOUNDS_MICROS.size() + 1L).toList();

    final LongAdder micros = new LongAdder();
    final LongAdder refusals = new LongAdder();
    final LongAdder logins = new LongAdder();
    final LongAdder failedLogins = new LongAdder();

    void count(RequestRecord logged) {
        byStatusClass.get(Math.max(1, Math.min(5, logged.status / 100)) - 1).increment();
        int bucket = 0;
        while (bucket < BOUNDS_MICROS.size() && logged.micros > BOUNDS_MICROS.get(bucket)) {
            bucket++;
        }
        byDuration.get(bucket).increment();
        micros.add(logged.micros);
        if (logged.refusal != null) {
            refusals.increment();
        }
        if (logged.attempt != null) {
            (logged.attempt.passed() ? logins : failedLogins).increment();
        }
    }

    NodeStore.Sample totals(long sessions) {
        return new NodeStore.Sample(
                byStatusClass.stream().mapToLong(LongAdder::sum).sum(),
                byStatusClass.get(3).sum(),
                byStatusClass.get(4).sum(),
                micros.sum(),
                logins.sum(),
                failedLogins.sum(),
                sessions);
    }
}
