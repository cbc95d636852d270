package io.gatehouse.persistence.keys;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.keys.SharedKey.Stage;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** One node's view of the keys that rotate, and its part in moving them on. The getters only read a field. */
public final class RotatingKeys {
    private static final Logger LOG = Logger.getLogger(RotatingKeys.class.getName());
    private static final Duration LEAST_MARGIN = Duration.ofSeconds(2);

    private final KeyRing ring;
    private final KeySchedule schedule;
    private final Clock clock;
    private final Map<KeyPurpose, List<SharedKey>> adopted = new EnumMap<>(KeyPurpose.class);
    private final AtomicLong longestTokenSeconds = new AtomicLong();
    private volatile @Nullable Credential signer;
    private volatile List<X509Certificate> verifiers = List.of();
    private volatile List<byte[]> urlKeys = List.of();
    private volatile List<SealingKey> sessionKeys = List.of();

    public RotatingKeys(KeyRing ring, KeySchedule schedule, Clock clock) {
        this.ring = ring;
        this.schedule = schedule;
        this.clock = clock;
        refresh();
    }

    /** The same instance until another key signs. */
    public Credential signer() {
        return Objects.requireNonNull(signer);
    }

    /** The same instance until the signing keys change. */
    public List<X509Certificate> verifierCertificates() {
        return verifiers;
    }

    /** The secret to encrypt with, then the others that decrypt. The same instance until the keys change. */
    public List<byte[]> urlKeys() {
        return urlKeys;
    }

    /** Seals with the active session key, and opens with any. Its hashes never change. Making it asks the database. */
    public SealingKey newSessionKey() {
        return ring.hashKey(KeyPurpose.SESSION)
                .sealingWith(new DataKeys(
                        () -> sessionKeys, () -> ring.sealingKeys(ring.list(KeyPurpose.SESSION, clock.instant()))));
    }

    /** Tells that {@link #signer()} may sign tokens that live this long, so that its key is kept for them. */
    public void signsFor(Duration timeToLive) {
        if (timeToLive.toSeconds() > longestTokenSeconds.get()) {
            longestTokenSeconds.accumulateAndGet(timeToLive.toSeconds(), Math::max);
        }
    }

    /** To be called every second. If it throws, the keys in use stay as they were. */
    public synchronized void refresh() {
        KeyboxException failure = null;
        for (KeyPurpose purpose : KeyPurpose.values()) {
            try {
                refresh(purpose, clock.instant());
            } catch (KeyboxException e) {
                // A key that this node cannot open must not stop it from holding on to those of the other purposes.
                failure = e;
            }
        }
        if (failure != null) {
            throw failure;
        }
    }

    private void refresh(KeyPurpose purpose, Instant now) {
        List<SharedKey> stored = ring.list(purpose, now);
        SharedKey active = stored.get(0);
        // A node that was cut off from the database has gone on using its old key until now.
        int usedSoFar = adopted.getOrDefault(purpose, stored).get(0).generation();
        List<SharedKey> kept = new ArrayList<>();
        for (SharedKey key : stored) {
            if (key.stage() == Stage.ACTIVE || key.generation() == usedSoFar) {
                holdOn(key, now);
            } else if (key.stage() == Stage.RETIRING
                    // Those of stored data are left to DataKeyRetirement.
                    && purpose.hashKey().isEmpty()
                    && key.neededUntil().isBefore(now)
                    && ring.deleteIfNeededBefore(key, now)) {
                LOG.info("The " + key + " is retired.");
                continue;
            }
            kept.add(key);
        }
        adopt(purpose, kept);
        Duration interval = schedule.rotation(purpose);
        if (!interval.isZero()
                && stored.stream().noneMatch(key -> key.stage() == Stage.PUBLISHED)
                && !now.plus(schedule.publication()).isBefore(active.usedFrom().plus(interval))) {
            SharedKey next = ring.succeed(active, clock, schedule.publication());
            LOG.info("The " + next + " is published, and will be used from " + next.usedFrom() + ".");
        }
    }

    /** The margin covers the time to the next round, also if this node dies, and makes writes rare. */
    private void holdOn(SharedKey key, Instant now) {
        Duration life = switch (key.purpose()) {
            case SIGNING -> Duration.ofSeconds(longestTokenSeconds.get());
            case URL -> schedule.urlRetention();
            // A node that is cut off from this database may go on writing sessions to another.
            case SESSION -> Duration.ofDays(1);
            case TOTP -> Duration.ofHours(1);
        };
        Duration margin = LEAST_MARGIN.plus(life.dividedBy(200));
        Instant needed = now.plus(life).plus(margin);
        if (key.neededUntil().isBefore(needed)) {
            ring.keepUntil(key, needed.plus(margin));
        }
    }

    private void adopt(KeyPurpose purpose, List<SharedKey> keys) {
        List<Integer> before = generations(adopted.getOrDefault(purpose, List.of()));
        if (generations(keys).equals(before)) {
            return;
        }
        boolean switching = before.isEmpty() || before.get(0) != keys.get(0).generation();
        if (purpose == KeyPurpose.URL) {
            urlKeys = ring.secrets(keys);
        } else if (purpose == KeyPurpose.SESSION) {
            sessionKeys = ring.sealingKeys(keys);
        } else if (purpose == KeyPurpose.SIGNING) {
            // Trusted before anything is signed with it, and even if this node cannot open it.
            verifiers = keys.stream().flatMap(key -> key.certificate().stream()).toList();
            byte[] secret = ring.secrets(keys).get(0);
            if (switching) {
                signer = new Credential(Pem.privateKey(secret), List.of(verifiers.get(0)));
            }
        }
        adopted.put(purpose, keys);
        if (switching && !before.isEmpty()) {
            LOG.info("The " + keys.get(0) + " is now in use.");
        }
    }

    private static List<Integer> generations(List<SharedKey> keys) {
        return keys.stream().map(SharedKey::generation).toList();
    }
}
