package io.gatehouse.persistence.session;

import static java.util.Objects.requireNonNull;

import io.gatehouse.persistence.database.StoreUnavailableException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Sessions in this process's memory, up to a size. Reads take no lock. */
public final class LocalSessionStore implements SessionStore {
    private static final int SESSION_OVERHEAD = 600;
    private static final int ENTRY_OVERHEAD = 100;
    private static final int HOARD = 100;

    /** No session is made above 90% of {@code bytes}, and none grows above 95%. */
    public record Limits(long bytes, int anonymousSessions, Timeouts timeouts) {}

    private record Entry(StoredSession session, Set<String> keys) {
        long bytes() {
            long bytes = SESSION_OVERHEAD + 2L * ENTRY_OVERHEAD * keys.size();
            for (Map.Entry<String, String> attribute : session.attributes().entrySet()) {
                bytes += ENTRY_OVERHEAD
                        + attribute.getKey().length()
                        + attribute.getValue().length();
            }
            return bytes;
        }
    }

    private final StoreEnvironment environment;
    private final Map<String, Entry> entries = new ConcurrentHashMap<>();
    private final Map<String, String> idsByKey = new ConcurrentHashMap<>();
    private final Set<String> anonymous = new LinkedHashSet<>();
    private final Map<Long, Set<String>> byOwner = new HashMap<>();
    private final Map<String, Set<String>> groups = new HashMap<>();
    private volatile Limits limits;
    private long usedBytes;

    public LocalSessionStore(Limits limits, StoreEnvironment environment) {
        this.limits = limits;
        this.environment = environment;
    }

    /** New limits keep the sessions that are there. */
    public void setLimits(Limits changed) {
        limits = changed;
    }

    @Override
    public Timeouts usualTimeouts() {
        return limits.timeouts;
    }

    @Override
    public Optional<StoredSession> findByKey(String key) {
        String id = idsByKey.get(key);
        return id == null ? Optional.empty() : findById(id);
    }

    @Override
    public Optional<StoredSession> findById(String id) {
        Entry entry = entries.get(id);
        if (entry != null && entry.session.isExpired(environment.now())) {
            end(id);
            return Optional.empty();
        }
        return entry == null ? Optional.empty() : Optional.of(entry.session);
    }

    @Override
    public synchronized boolean create(StoredSession session, String key) {
        if (findByKey(key).isPresent()) {
            return false;
        }
        if (session.isAnonymous() && anonymous.size() >= limits.anonymousSessions) {
            end(anonymous.iterator().next());
        }
        Entry entry = new Entry(session, Set.of(key));
        makeRoom(entry.bytes(), limits.bytes / 100 * 90, session.id());
        put(entry);
        return true;
    }

    @Override
    public synchronized WriteResult apply(String id, SessionChange change) {
        Entry old = entries.get(id);
        if (old == null || old.session.isExpired(change.at())) {
            return new WriteResult.Ended();
        }
        Set<String> keys = new HashSet<>(old.keys);
        keys.removeAll(change.removedKeys());
        keys.addAll(change.addedKeys());
        Entry changed = new Entry(old.session.after(change), Set.copyOf(keys));
        makeRoom(changed.bytes() - old.bytes(), limits.bytes / 100 * 95, id);
        put(changed);
        return new WriteResult.Applied(change.writes().entrySet().stream()
                .filter(write ->
                        !write.getValue().beats(old.session.attributes().get(write.getKey())))
                .map(Map.Entry::getKey)
                .collect(Collectors.toUnmodifiableSet()));
    }

    /** Takes over another store's copy. The keys that led to an earlier copy stay. */
    synchronized void adopt(StoredSession session, Set<String> keys) {
        Entry old = entries.get(session.id());
        Entry entry = new Entry(
                session,
                old == null
                        ? keys
                        : Stream.concat(old.keys.stream(), keys.stream()).collect(Collectors.toUnmodifiableSet()));
        if (old == null) {
            makeRoom(entry.bytes(), limits.bytes / 100 * 90, session.id());
        }
        put(entry);
    }

    /** Anonymous sessions give way, then those of a user who hoards them, as a program that ignores cookies does. */
    private void makeRoom(long needed, long ceiling, String forId) {
        while (needed > 0 && usedBytes + needed > ceiling) {
            end(Stream.<Supplier<Set<String>>>of(() -> anonymous, this::hoard)
                    .map(ids ->
                            ids.get().stream().filter(id -> !id.equals(forId)).findFirst())
                    .flatMap(Optional::stream)
                    .filter(any -> needed <= ceiling)
                    .findFirst()
                    .orElseThrow(() ->
                            new StoreUnavailableException("The local session store is full; raise its MemorySize.")));
        }
    }

    private Set<String> hoard() {
        return byOwner.values().stream()
                .max(Comparator.comparingInt(Set::size))
                .filter(ids -> ids.size() > HOARD)
                .orElse(Set.of());
    }

    private void forgetOwner(StoredSession session) {
        if (session.isAnonymous()) {
            anonymous.remove(session.id());
        } else {
            byOwner.computeIfPresent(
                    session.owner(), (owner, ids) -> ids.remove(session.id()) && ids.isEmpty() ? null : ids);
        }
    }

    private void put(Entry entry) {
        String id = entry.session.id();
        Entry old = entries.put(id, entry);
        usedBytes += entry.bytes();
        entry.keys.forEach(key -> idsByKey.put(key, id));
        if (old != null) {
            usedBytes -= old.bytes();
            if (old.session.owner() != entry.session.owner()) {
                forgetOwner(old.session);
            }
            old.keys.stream().filter(key -> !entry.keys.contains(key)).forEach(key -> idsByKey.remove(key, id));
        }
        groups.computeIfAbsent(entry.session.group(), any -> new LinkedHashSet<>())
                .add(id);
        if (entry.session.isAnonymous()) {
            anonymous.add(id);
        } else {
            byOwner.computeIfAbsent(entry.session.owner(), any -> new LinkedHashSet<>())
                    .add(id);
        }
    }

    @Override
    public synchronized void end(String id) {
        Entry entry = entries.remove(id);
        if (entry != null) {
            usedBytes -= entry.bytes();
            entry.keys.forEach(key -> idsByKey.remove(key, id));
            forgetOwner(entry.session);
            requireNonNull(groups.get(entry.session.group())).remove(id);
            environment.ended().accept(entry.session);
        }
    }

    @Override
    public void endAllOf(long owner) {
        idsOf(owner).forEach(this::end);
    }

    synchronized List<String> idsOf(long owner) {
        return List.copyOf(byOwner.getOrDefault(owner, Set.of()));
    }

    @Override
    public synchronized long count(String group) {
        return groups.getOrDefault(group, Set.of()).size();
    }

    @Override
    public synchronized Optional<String> mostDispensable(String group, String spared) {
        Set<String> members = groups.getOrDefault(group, Set.of());
        return Stream.concat(anonymous.stream().filter(members::contains), members.stream())
                .filter(id -> !id.equals(spared))
                .findFirst();
    }

    @Override
    public List<StoredSession> latest(Set<Long> owners, int limit) {
        return living().filter(session -> owners.isEmpty() || owners.contains(session.owner()))
                .sorted(StoredSession.LATEST_FIRST)
                .limit(limit)
                .toList();
    }

    @Override
    public long size() {
        return living().count();
    }

    private Stream<StoredSession> living() {
        long now = environment.now();
        return entries.values().stream().map(Entry::session).filter(session -> !session.isExpired(now));
    }

    @Override
    public int reap(int batchSize) {
        long now = environment.now();
        List<String> expired =
                idsWhere(session -> session.isExpired(now)).limit(batchSize).toList();
        expired.forEach(this::end);
        return expired.size();
    }

    private Stream<String> idsWhere(Predicate<StoredSession> test) {
        return entries.values().stream().map(Entry::session).filter(test).map(StoredSession::id);
    }

    @Override
    public void close() {}
}
