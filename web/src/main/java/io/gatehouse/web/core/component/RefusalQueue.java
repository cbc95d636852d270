package io.gatehouse.web.core.component;

import io.gatehouse.persistence.links.RefusedUrlStore;
import io.gatehouse.persistence.links.RefusedUrlStore.Group;
import io.gatehouse.persistence.links.RefusedUrlStore.Outcome;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Gathers this node's refused URLs and writes them in the background, so that no request waits for the database. */
final class RefusalQueue implements AutoCloseable {
    private static final Logger LOG = Logger.getLogger(RefusalQueue.class.getName());
    private static final int INTERVAL_MILLIS = 250;

    /** For each outcome, so that a scanner's requests cannot crowd out those that teach. */
    private static final int MAX_WAITING = 250;

    private final RefusedUrlStore store;
    private final ScheduledExecutorService writer =
            Executors.newSingleThreadScheduledExecutor(Threads.named("refused-urls"));
    private final Map<Outcome, Map<Group, RefusedUrlStore.Entry>> waiting = new EnumMap<>(Outcome.class);

    @SuppressWarnings("FutureReturnValueIgnored") // It reports its own failures.
    RefusalQueue(RefusedUrlStore store) {
        this.store = store;
        writer.scheduleWithFixedDelay(this::write, INTERVAL_MILLIS, INTERVAL_MILLIS, TimeUnit.MILLISECONDS);
    }

    synchronized void add(RefusedUrlStore.Entry entry) {
        Map<Group, RefusedUrlStore.Entry> groups =
                waiting.computeIfAbsent(entry.group().outcome(), any -> new HashMap<>());
        if (groups.size() < MAX_WAITING || groups.containsKey(entry.group())) {
            groups.merge(
                    entry.group(),
                    entry,
                    (old, next) ->
                            new RefusedUrlStore.Entry(next.group(), old.count() + next.count(), next.lastSeen()));
        }
    }

    private synchronized List<RefusedUrlStore.Entry> take() {
        List<RefusedUrlStore.Entry> all = waiting.values().stream()
                .flatMap(groups -> groups.values().stream())
                .toList();
        waiting.clear();
        return all;
    }

    private void write() {
        List<RefusedUrlStore.Entry> entries = take();
        try {
            if (!entries.isEmpty()) {
                store.add(entries);
            }
        } catch (RuntimeException e) {
            LOG.log(Level.FINE, "Refused URLs wait for the database.", e);
            entries.forEach(this::add);
        }
    }

    @Override
    public void close() {
        writer.shutdown();
        write();
    }
}
