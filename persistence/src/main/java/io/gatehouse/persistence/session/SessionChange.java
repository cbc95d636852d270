package io.gatehouse.persistence.session;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What one request does to a session.
 *
 * @param at when it happened; a session that had expired by then takes no change
 */
public record SessionChange(
        long at,
        Map<String, AttributeWrite> writes,
        Optional<Long> lastAccess,
        Optional<Timeouts> timeouts,
        Optional<Long> owner,
        Set<String> addedKeys,
        Set<String> removedKeys) {

    public static SessionChange none(long at) {
        return new SessionChange(
                at, Map.of(), Optional.empty(), Optional.empty(), Optional.empty(), Set.of(), Set.of());
    }

    public SessionChange touching() {
        return new SessionChange(at, writes, Optional.of(at), timeouts, owner, addedKeys, removedKeys);
    }

    public SessionChange withTimeouts(Timeouts changed) {
        return new SessionChange(at, writes, lastAccess, Optional.of(changed), owner, addedKeys, removedKeys);
    }

    public SessionChange withOwner(long changed) {
        return new SessionChange(at, writes, lastAccess, timeouts, Optional.of(changed), addedKeys, removedKeys);
    }

    public SessionChange writing(String name, AttributeWrite write) {
        return then(none(at).withWrites(Map.of(name, write)));
    }

    public SessionChange withKeys(Set<String> added, Set<String> removed) {
        return then(new SessionChange(at, Map.of(), lastAccess, timeouts, owner, added, removed));
    }

    SessionChange withWrites(Map<String, AttributeWrite> changed) {
        return new SessionChange(at, changed, lastAccess, timeouts, owner, addedKeys, removedKeys);
    }

    /** One change with the effect of this one followed by a later one. */
    public SessionChange then(SessionChange later) {
        Map<String, AttributeWrite> merged = new HashMap<>(writes);
        later.writes.forEach((name, write) -> merged.merge(name, write, AttributeWrite::then));
        return new SessionChange(
                at,
                merged,
                later.lastAccess.or(() -> lastAccess),
                later.timeouts.or(() -> timeouts),
                later.owner.or(() -> owner),
                combine(addedKeys, later.removedKeys, later.addedKeys),
                combine(removedKeys, later.addedKeys, later.removedKeys));
    }

    private static Set<String> combine(Set<String> keys, Set<String> without, Set<String> with) {
        if (keys.isEmpty() && with.isEmpty()) {
            return Set.of();
        }
        return Stream.concat(keys.stream().filter(key -> !without.contains(key)), with.stream())
                .collect(Collectors.toUnmodifiableSet());
    }

    /** Whether nothing but the time stamp changes. */
    public boolean isOnlyTouch() {
        return writes.isEmpty()
                && timeouts.isEmpty()
                && owner.isEmpty()
                && addedKeys.isEmpty()
                && removedKeys.isEmpty();
    }
}
