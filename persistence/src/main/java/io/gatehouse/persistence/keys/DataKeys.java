package io.gatehouse.persistence.keys;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Finds the key of a stored value. It says that there is none only on the database's word, since the value is then lost. */
final class DataKeys implements SealingKey.Rotation {
    private final Supplier<List<SealingKey>> known;
    private final Supplier<List<SealingKey>> stored;
    private final Cache<String, Boolean> goneIds =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(1000).build();

    /** Both give the active key first; {@code known} may be out of date. */
    DataKeys(Supplier<List<SealingKey>> known, Supplier<List<SealingKey>> stored) {
        this.known = known;
        this.stored = stored;
    }

    @Override
    public SealingKey active() {
        return known.get().get(0);
    }

    @Override
    public Optional<SealingKey> find(String id) {
        return withId(known.get(), id).or(() -> goneIds.getIfPresent(id) == null ? lookUp(id) : Optional.empty());
    }

    private Optional<SealingKey> lookUp(String id) {
        try {
            Optional<SealingKey> found = withId(stored.get(), id);
            if (found.isEmpty()) {
                goneIds.put(id, true);
            }
            return found;
        } catch (KeyboxException e) {
            throw new StoreUnavailableException(String.valueOf(e.getMessage()), e);
        }
    }

    private static Optional<SealingKey> withId(List<SealingKey> keys, String id) {
        for (SealingKey key : keys) {
            if (key.id().equals(id)) {
                return Optional.of(key);
            }
        }
        return Optional.empty();
    }
}
