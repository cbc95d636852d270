package io.gatehouse.persistence.keys;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.pki.SelfSigned;
import io.gatehouse.persistence.database.Entities;
import io.gatehouse.persistence.keys.SharedKey.Stage;
import io.gatehouse.persistence.users.TotpResealing;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.hibernate.StatelessSession;
import org.jspecify.annotations.Nullable;

/** The shared keys. The first of each purpose is made when it is first asked for, by whichever node comes first. */
public final class KeyRing {
    private static final int SECRET_BYTES = 32;

    /** Longer than it can take to store a secret that was sealed just before the keys changed. */
    private static final Duration LONGEST_ENROLMENT = Duration.ofMinutes(1);

    private final Entities entities;
    private final KeyRows rows;

    public KeyRing(Entities entities, MasterKey masterKey) {
        this.entities = entities;
        this.rows = new KeyRows(entities, masterKey);
    }

    /** A key for stored data. Only it is sealed under the master key, so changing that key rewrites no data. */
    public SealingKey dataKey(String purpose) {
        return new SealingKey(dataSecret(purpose));
    }

    private byte[] dataSecret(String purpose) {
        return rows.secret(rows.newest(purpose)
                .orElseGet(
                        () -> findOrCreate(purpose, () -> NewKey.of(Secrets.randomBytes(SECRET_BYTES)), Instant.now())
                                .get(0)));
    }

    /** For TOTP secrets, and for hashes about users. Secrets are used so rarely that it asks the database each time. */
    public SealingKey userDataKey(Clock clock) {
        Supplier<List<SealingKey>> stored = () -> sealingKeys(list(KeyPurpose.TOTP, clock.instant()));
        return hashKey(KeyPurpose.TOTP).sealingWith(new DataKeys(stored, stored));
    }

    SealingKey hashKey(KeyPurpose purpose) {
        return dataKey(purpose.hashKey().orElseThrow());
    }

    List<SealingKey> sealingKeys(List<SharedKey> keys) {
        return secrets(keys).stream().map(SealingKey::new).toList();
    }

    /** Moves the secrets of a retiring key to the active one, and returns how many are left. */
    long resealTotpSecrets(SharedKey retiring, Instant now) {
        List<SealingKey> keys = sealingKeys(List.of(list(KeyPurpose.TOTP, now).get(0), retiring));
        // Another node may have deleted it meanwhile.
        return keys.size() < 2 ? 0 : new TotpResealing(entities.pool(), keys.get(1), keys.get(0)).run();
    }

    /** The keys that are accepted: the active one, then the others from new to old. */
    public List<SharedKey> list(KeyPurpose purpose, Instant now) {
        return staged(purpose, findOrCreate(purpose.stored(), () -> generate(purpose, 1), now), now);
    }

    /** The certificates whose tokens are trusted, the one that signs first. */
    public List<X509Certificate> verifierCertificates(Instant now) {
        return list(KeyPurpose.SIGNING, now).stream()
                .flatMap(key -> key.certificate().stream())
                .toList();
    }

    /**
     * Publishes a successor to the active key. If one is published already, it stays the only one, and is used no later
     * than asked here.
     */
    public SharedKey rotate(KeyPurpose purpose, Clock clock, Duration publication) {
        return succeed(list(purpose, clock.instant()).get(0), clock, publication);
    }

    /** Nodes that decide at the same moment to replace a key make one successor between them. */
    SharedKey succeed(SharedKey active, Clock clock, Duration publication) {
        String purpose = active.purpose().stored();
        NewKey successor = generate(active.purpose(), active.generation() + 1);
        // Asked last of all: making a key can take seconds, which the nodes need to learn of it.
        LongSupplier usedFrom = () -> clock.instant().plus(publication).getEpochSecond();
        return rows.exclusively(session -> {
            KeyEntity newest = KeyRows.find(session, purpose).get(0);
            if (newest.generation == active.generation()) {
                create(session, purpose, newest.generation + 1, successor, clock.instant(), usedFrom);
            } else if (newest.usedFrom > usedFrom.getAsLong()) {
                newest.usedFrom = usedFrom.getAsLong();
                newest.neededUntil = newest.usedFrom;
                session.update(newest);
            }
            return staged(active.purpose(), KeyRows.find(session, purpose), clock.instant()).stream()
                    .max(Comparator.comparingInt(SharedKey::generation))
                    .orElseThrow();
        });
    }

    /**
     * Deletes a retiring key before its time: what was made with it is refused from now on. TOTP secrets are moved to
     * the active key first.
     */
    public void withdraw(KeyPurpose purpose, int generation, Instant now) {
        SharedKey key = list(purpose, now).stream()
                .filter(each -> each.generation() == generation)
                .findFirst()
                .orElseThrow(() -> new KeyboxException("There is no " + purpose + " key " + generation + "."));
        if (key.stage() != Stage.RETIRING) {
            throw new KeyboxException("The " + key + " is not retiring. Rotate, and wait until its successor is used.");
        }
        if (purpose == KeyPurpose.TOTP) {
            requireNoSecretUnder(key, now);
        }
        deleteIfNeededBefore(key, Instant.MAX);
    }

    private void requireNoSecretUnder(SharedKey key, Instant now) {
        Instant settled = list(KeyPurpose.TOTP, now).get(0).usedFrom().plus(LONGEST_ENROLMENT);
        if (now.isBefore(settled)) {
            throw new KeyboxException(
                    "An enrolment with the " + key + " may still be under way. Try again after " + settled + ".");
        }
        long left = resealTotpSecrets(key, now);
        if (left > 0) {
            throw new KeyboxException("The " + key + " is kept for " + left
                    + " damaged secrets. Reset them with 'gatehouse user reset-totp'.");
        }
    }

    /** Seals every key under another master key, all or none. */
    public void reseal(SealingKey newMasterKey) {
        rows.reseal(newMasterKey);
    }

    void keepUntil(SharedKey key, Instant until) {
        change("update GatewayKey set neededUntil = :time where neededUntil < :time", key, until);
    }

    void hold(SharedKey key, Instant until) {
        change("update GatewayKey set heldUntil = :time where heldUntil < :time", key, until);
    }

    boolean deleteIfNeededBefore(SharedKey key, Instant time) {
        return change("delete GatewayKey where neededUntil < :time and heldUntil < :time", key, time);
    }

    private boolean change(String action, SharedKey key, Instant time) {
        return entities.change(
                action + " and purpose = :purpose and generation = :generation",
                Map.of(
                        "purpose",
                        key.purpose().stored(),
                        "generation",
                        key.generation(),
                        "time",
                        time.getEpochSecond()));
    }

    /** The secrets of these keys, in their order, without those that have been deleted meanwhile. */
    List<byte[]> secrets(List<SharedKey> keys) {
        List<KeyEntity> stored = rows.find(keys.get(0).purpose().stored());
        return keys.stream()
                .flatMap(key -> stored.stream().filter(row -> row.generation == key.generation()))
                .map(rows::secret)
                .toList();
    }

    private static List<SharedKey> staged(KeyPurpose purpose, List<KeyEntity> newestFirst, Instant now) {
        int active = newestFirst.stream()
                .filter(row -> row.usedFrom <= now.getEpochSecond())
                .findFirst()
                .orElse(newestFirst.get(newestFirst.size() - 1))
                .generation;
        return newestFirst.stream()
                .map(row -> new SharedKey(
                        purpose,
                        row.generation,
                        row.generation == active
                                ? Stage.ACTIVE
                                : row.generation > active ? Stage.PUBLISHED : Stage.RETIRING,
                        Instant.ofEpochSecond(row.creationTime),
                        Instant.ofEpochSecond(row.usedFrom),
                        Instant.ofEpochSecond(row.neededUntil),
                        Optional.ofNullable(row.certificate).map(Pem::certificate)))
                .sorted(Comparator.comparing(key -> key.stage() != Stage.ACTIVE))
                .toList();
    }

    private List<KeyEntity> findOrCreate(String purpose, Supplier<NewKey> first, Instant now) {
        List<KeyEntity> found = rows.find(purpose);
        if (!found.isEmpty()) {
            return found;
        }
        NewKey key = first.get();
        return rows.exclusively(session -> {
            if (KeyRows.find(session, purpose).isEmpty()) {
                create(session, purpose, 1, key, now, now::getEpochSecond);
            }
            return KeyRows.find(session, purpose);
        });
    }

    /** Made before the table is locked, because that can take longer than other nodes wait for a lock. */
    @SuppressWarnings("ArrayRecordComponent")
    private record NewKey(byte[] secret, byte @Nullable [] certificate) {
        static NewKey of(byte[] secret) {
            return new NewKey(secret, null);
        }
    }

    private NewKey generate(KeyPurpose purpose, int generation) {
        if (purpose == KeyPurpose.SIGNING) {
            // Trust stores tell certificates apart by their subjects.
            Credential signer = SelfSigned.signer("Gatehouse token signer" + (generation == 1 ? "" : " " + generation));
            return new NewKey(signer.key().getEncoded(), Pem.der(signer.certificate()));
        }
        return NewKey.of(purpose.hashKey()
                .filter(any -> generation == 1)
                .map(this::dataSecret)
                .orElseGet(() -> Secrets.randomBytes(SECRET_BYTES)));
    }

    private void create(
            StatelessSession session, String purpose, int generation, NewKey key, Instant now, LongSupplier usedFrom) {
        KeyEntity row = new KeyEntity();
        row.purpose = purpose;
        row.generation = generation;
        row.creationTime = now.getEpochSecond();
        row.certificate = key.certificate;
        row.usedFrom = usedFrom.getAsLong();
        row.neededUntil = row.usedFrom;
        rows.insert(session, row, key.secret);
    }
}
