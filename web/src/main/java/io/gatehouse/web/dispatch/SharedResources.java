package io.gatehouse.web.dispatch;

import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;

/** Stores, pools and caches that outlive a reload. Each is closed when no configuration uses it any more. */
final class SharedResources {
    private static final Logger LOG = Logger.getLogger(SharedResources.class.getName());

    private final Map<Object, Object> resources = new LinkedHashMap<>();
    private final Map<Object, Integer> users = new HashMap<>();

    synchronized Object acquire(Object key, Supplier<?> maker) {
        Object resource = resources.get(key);
        if (resource == null) {
            resource = maker.get();
            resources.put(key, resource);
        }
        users.merge(key, 1, Integer::sum);
        return resource;
    }

    synchronized <T> List<T> all(Class<T> type) {
        return resources.values().stream()
                .filter(type::isInstance)
                .map(type::cast)
                .toList();
    }

    void release(Object key) {
        unusedAfterRelease(key).ifPresent(SharedResources::close);
    }

    private synchronized Optional<Object> unusedAfterRelease(Object key) {
        boolean used = users.computeIfPresent(key, (same, count) -> count == 1 ? null : count - 1) != null;
        return used ? Optional.empty() : Optional.ofNullable(resources.remove(key));
    }

    /** The latest first, because it may still need an earlier one. */
    synchronized void closeAll() {
        new ArrayDeque<>(resources.values()).descendingIterator().forEachRemaining(SharedResources::close);
        resources.clear();
        users.clear();
    }

    static void close(Object resource) {
        try {
            if (resource instanceof AutoCloseable closeable) {
                closeable.close();
            }
        } catch (Exception e) {
            LOG.log(Level.WARNING, "A resource could not be closed.", e);
        }
    }
}
