package io.gatehouse.persistence.session;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.gatehouse.persistence.database.StoreUnavailableException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Writes to the backup store in the background: in order for each session, and again until it succeeds. */
public final class BackupQueue {
    private static final Logger LOG = Logger.getLogger(BackupQueue.class.getName());
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(250);
    private static final Duration NOTICE_INTERVAL = Duration.ofMinutes(1);

    /** {@code capacity} and {@code lengthThreshold} count sessions. */
    public record Settings(int threads, int capacity, int lengthThreshold, Duration delayThreshold) {}

    /** Work that was {@code tried} may have taken effect, so nothing is folded into it. */
    private record Waiting(BackupWork work, Instant since, boolean tried) {}

    private final Settings settings;
    private final Clock clock;
    private final BiConsumer<String, BackupWork> writer;
    /** For each session at most two: what has failed, and all that came after. */
    private final Map<String, Deque<Waiting>> waiting = new LinkedHashMap<>();

    private final Set<String> inFlight = new HashSet<>();
    /** Sessions that wait or are being written, and whether they are ending. Read without the lock. */
    private final Map<String, Boolean> unsaved = new ConcurrentHashMap<>();

    private Instant nextNotice = Instant.MIN;
    private boolean stopped;

    BackupQueue(Settings settings, Clock clock, BiConsumer<String, BackupWork> writer) {
        this.settings = settings;
        this.clock = clock;
        this.writer = writer;
        for (int i = 0; i < settings.threads; i++) {
            Thread thread = new Thread(this::work, "gatehouse-session-backup-" + i);
            thread.setDaemon(true);
            thread.start();
        }
    }

    boolean hasRoomFor(String id) {
        return unsaved.size() < settings.capacity || isUnsaved(id);
    }

    boolean isUnsaved(String id) {
        return unsaved.containsKey(id);
    }

    boolean isEnding(String id) {
        return unsaved.getOrDefault(id, false);
    }

    boolean isEmpty() {
        return unsaved.isEmpty();
    }

    synchronized void add(String id, BackupWork work) {
        Deque<Waiting> own = waiting.computeIfAbsent(id, any -> new ArrayDeque<>(2));
        if (own.isEmpty() || own.getLast().tried) {
            own.add(new Waiting(work, clock.instant(), false));
        } else {
            Waiting earlier = own.removeLast();
            own.add(new Waiting(earlier.work.then(work), earlier.since, false));
        }
        unsaved.merge(id, work instanceof BackupWork.End, Boolean::logicalOr);
        noticeBacklog(waiting.values().iterator().next().getFirst());
        notifyAll();
    }

    synchronized void dropChanges(String id) {
        if (!isEnding(id) && waiting.remove(id) != null && !inFlight.contains(id)) {
            unsaved.remove(id);
        }
    }

    private void noticeBacklog(Waiting oldest) {
        Instant now = clock.instant();
        Duration delay = Duration.between(oldest.since, now);
        boolean behind = unsaved.size() > settings.lengthThreshold || delay.compareTo(settings.delayThreshold) > 0;
        if (behind && now.isAfter(nextNotice)) {
            nextNotice = now.plus(NOTICE_INTERVAL);
            LOG.warning("The session backup is behind: " + unsaved.size() + " sessions wait, for up to "
                    + delay.toSeconds() + " s.");
        }
    }

    private void work() {
        try {
            for (Map.Entry<String, Waiting> next = take(); next != null; next = take()) {
                boolean failed = false;
                try {
                    writer.accept(next.getKey(), next.getValue().work);
                } catch (RuntimeException e) {
                    LOG.log(
                            e instanceof StoreUnavailableException ? Level.FINE : Level.SEVERE,
                            "A session's backup failed.",
                            e);
                    failed = true;
                    LockSupport.parkNanos(RETRY_NANOS);
                }
                finish(next.getKey(), next.getValue(), failed);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized Map.@Nullable Entry<String, Waiting> take() throws InterruptedException {
        while (!stopped) {
            Optional<String> free = waiting.keySet().stream()
                    .filter(id -> !inFlight.contains(id))
                    .findFirst();
            if (free.isPresent()) {
                inFlight.add(free.get());
                Deque<Waiting> own = requireNonNull(waiting.get(free.get()));
                if (own.size() == 1) {
                    waiting.remove(free.get());
                }
                return Map.entry(free.get(), own.removeFirst());
            }
            wait();
        }
        return null;
    }

    private synchronized void finish(String id, Waiting tried, boolean failed) {
        // A slow write is a delay too, even if nothing waits behind it.
        noticeBacklog(tried);
        inFlight.remove(id);
        if (failed) {
            // It goes to the end of the line, so that work which keeps failing holds up no other.
            Deque<Waiting> own = requireNonNullElseGet(waiting.remove(id), () -> new ArrayDeque<>(2));
            own.addFirst(new Waiting(tried.work, tried.since, true));
            waiting.put(id, own);
        } else if (!waiting.containsKey(id)) {
            unsaved.remove(id);
        }
        notifyAll();
    }

    /** Waits until all is written or the time is up, then stops the threads. */
    synchronized void drain(Duration patience) {
        long deadline = System.nanoTime() + patience.toNanos();
        try {
            while (!unsaved.isEmpty() && System.nanoTime() - deadline < 0) {
                wait(100);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        if (!unsaved.isEmpty()) {
            LOG.severe("The changes to " + unsaved.size() + " sessions could not be backed up and are lost.");
        }
        stopped = true;
        notifyAll();
    }
}
