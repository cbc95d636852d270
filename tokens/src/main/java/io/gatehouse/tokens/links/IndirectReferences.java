package io.gatehouse.tokens.links;

import static java.util.Objects.requireNonNull;

import io.gatehouse.tokens.PublicApi;
import java.io.Serializable;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Random names for what one user may reach. Keep one in each user's session; a name means nothing in any other. Safe
 * for use by several threads.
 *
 * @param <T> what is referred to; a container that stores its sessions needs it to be serializable
 */
@PublicApi
public final class IndirectReferences<T> implements Serializable {
    private static final long serialVersionUID = 1L;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final int capacity;
    private final LinkedHashMap<T, String> names = new LinkedHashMap<>(16, 0.75f, true);
    private final HashMap<String, T> targets = new HashMap<>();

    /** Beyond {@code capacity}, the name that was least recently handed out is forgotten. */
    public IndirectReferences(int capacity) {
        if (capacity < 1) {
            throw new IllegalArgumentException("The capacity is at least 1.");
        }
        this.capacity = capacity;
    }

    /** The same name for an equal target. */
    public synchronized String nameOf(T target) {
        String name = names.computeIfAbsent(requireNonNull(target), any -> randomName());
        targets.put(name, target);
        if (names.size() > capacity) {
            revoke(names.keySet().iterator().next());
        }
        return name;
    }

    public synchronized Optional<T> resolve(@Nullable String name) {
        return Optional.ofNullable(targets.get(name));
    }

    public synchronized void revoke(T target) {
        targets.remove(names.remove(target));
    }

    private static String randomName() {
        byte[] bytes = new byte[12];
        RANDOM.nextBytes(bytes);
        return Base64.getUrlEncoder().encodeToString(bytes);
    }
}
