package io.gatehouse.web.dispatch.monitor;

import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Hands work from requests to a background thread. When it is full it drops and counts, so no request ever waits. */
final class Backlog<T> {
    private final Queue<T> queue = new ConcurrentLinkedQueue<>();
    private final AtomicInteger size = new AtomicInteger();
    private final LongAdder dropped = new LongAdder();
    private final int capacity;

    Backlog(int capacity) {
        this.capacity = capacity;
    }

    void offer(T item) {
        if (size.incrementAndGet() <= capacity) {
            queue.add(item);
        } else {
            size.decrementAndGet();
            dropped.increment();
        }
    }

    List<T> take(int most) {
        List<T> taken = Stream.generate(queue::poll)
                .takeWhile(Objects::nonNull)
                .limit(most)
                .toList();
        size.addAndGet(-taken.size());
        return taken;
    }

    void lose(int count) {
        dropped.add(count);
    }

    long dropped() {
        return dropped.sum();
    }
}
