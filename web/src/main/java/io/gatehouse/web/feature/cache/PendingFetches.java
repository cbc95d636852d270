package io.gatehouse.web.feature.cache;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** The fetches under way, so that simultaneous misses wait for one of them instead of each making its own. */
final class PendingFetches {
    private static final int PATIENCE_SECONDS = 15;

    private final Map<String, CountDownLatch> running = new ConcurrentHashMap<>();

    /** What could not be shared a moment ago is not worth waiting for. */
    private final Cache<String, Boolean> fruitless = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(10_000)
            .expireAfterWrite(Duration.ofMinutes(2))
            .build();

    /** One request's fetch. Ending it a second time does nothing. */
    final class Pending implements AutoCloseable {
        private final String key;
        private final CountDownLatch over = new CountDownLatch(1);

        private Pending(String key) {
            this.key = key;
        }

        /** Lets the others go on, and notes whether waiting was worth it. */
        void end(boolean shared) {
            if (shared) {
                fruitless.invalidate(key);
            } else {
                fruitless.put(key, true);
            }
            close();
        }

        @Override
        public void close() {
            running.remove(key, over);
            over.countDown();
        }
    }

    /** Nothing if another request is fetching already. */
    Optional<Pending> lead(String key) {
        Pending pending = new Pending(key);
        return running.putIfAbsent(key, pending.over) == null ? Optional.of(pending) : Optional.empty();
    }

    /** A fetch for which nobody waits. */
    Pending alone(String key) {
        return new Pending(key);
    }

    boolean isWorthSharing(String key) {
        return fruitless.getIfPresent(key) == null;
    }

    /** Returns when the fetch is over, or has taken too long. */
    void await(String key) {
        CountDownLatch over = running.get(key);
        try {
            if (over != null && !over.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                running.remove(key, over);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
