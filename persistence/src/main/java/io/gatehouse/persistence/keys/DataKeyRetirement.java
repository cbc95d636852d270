package io.gatehouse.persistence.keys;

import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.keys.SharedKey.Stage;
import io.gatehouse.persistence.session.SessionStore;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.logging.Logger;

/** Deletes former session and TOTP keys once nothing stored needs them. For one thread on each node. */
public final class DataKeyRetirement {
    private static final Logger LOG = Logger.getLogger(DataKeyRetirement.class.getName());
    private static final Duration PAUSE = Duration.ofMinutes(10);

    /** Other nodes may have other stores. A node's word that it needs a key holds this long. */
    private static final Duration HOLD = Duration.ofDays(7);

    private final KeyRing ring;
    private final Clock clock;
    private final Map<String, Instant> nextLook = new HashMap<>();

    public DataKeyRetirement(KeyRing ring, Clock clock) {
        this.ring = ring;
        this.clock = clock;
    }

    /** To be called every few seconds, with the session stores that this node has in service. */
    public void run(Collection<SessionStore> stores) {
        forEachDue(KeyPurpose.TOTP, key -> {
            long left = ring.resealTotpSecrets(key, clock.instant());
            if (left > 0) {
                LOG.warning("The " + key + " is kept for " + left + " secrets that could not be encrypted anew.");
            } else {
                retire(key);
            }
        });
        // Without a configuration in service, this node cannot know where the sessions are.
        if (!stores.isEmpty()) {
            forEachDue(KeyPurpose.SESSION, key -> {
                if (stores.stream().anyMatch(store -> mayNeed(store, key))) {
                    ring.hold(key, clock.instant().plus(HOLD));
                } else {
                    retire(key);
                }
            });
        }
    }

    private void forEachDue(KeyPurpose purpose, Consumer<SharedKey> look) {
        Instant now = clock.instant();
        nextLook.values().removeIf(now::isAfter);
        for (SharedKey key : ring.list(purpose, now)) {
            if (key.stage() == Stage.RETIRING && nextLook.putIfAbsent(key.toString(), now.plus(PAUSE)) == null) {
                look.accept(key);
            }
        }
    }

    private static boolean mayNeed(SessionStore store, SharedKey key) {
        try {
            return store.holdsSealedFrom(key.neededUntil().getEpochSecond());
        } catch (StoreUnavailableException e) {
            return true;
        }
    }

    private void retire(SharedKey key) {
        if (ring.deleteIfNeededBefore(key, clock.instant())) {
            LOG.info("The " + key + " is retired.");
        }
    }
}
