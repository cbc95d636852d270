package io.gatehouse.persistence.keys;

import static java.util.Objects.requireNonNull;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.keybox.SelfSigned;
import io.gatehouse.persistence.database.Entities;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The shared keys. Each is made when it is first asked for, by whichever node comes first. */
public final class KeyRing {
    private static final String SIGNING = "token-signing";

    private final Entities entities;
    private final SealingKey masterKey;

    public KeyRing(Entities entities, SealingKey masterKey) {
        this.entities = entities;
        this.masterKey = masterKey;
    }

    /** The keys whose tokens are trusted, the one that signs first. */
    public List<Credential> signers() {
        return findOrCreate(SIGNING, () -> {
                    Credential signer = SelfSigned.signer("Gatehouse token signer");
                    return first(SIGNING, signer.key().getEncoded(), Pem.der(signer.certificate()));
                })
                .stream()
                .map(row -> new Credential(
                        Pem.privateKey(open(row)), List.of(Pem.certificate(requireNonNull(row.certificate)))))
                .toList();
    }

    /** A key for stored data. Only it is sealed under the master key, so changing that key rewrites no data. */
    public SealingKey dataKey(String purpose) {
        return new SealingKey(open(findOrCreate(purpose, () -> first(purpose, Secrets.randomBytes(32), null))
                .get(0)));
    }

    private List<KeyEntity> findOrCreate(String purpose, Supplier<KeyEntity> maker) {
        List<KeyEntity> rows = find(purpose);
        if (!rows.isEmpty()) {
            return rows;
        }
        KeyEntity made = maker.get();
        entities.unlessConflict(session -> session.insert(made) != null);
        return find(purpose);
    }

    private List<KeyEntity> find(String purpose) {
        return entities.read(session -> session.createSelectionQuery(
                        "from GatewayKey where purpose = :purpose order by generation desc", KeyEntity.class)
                .setParameter("purpose", purpose)
                .list());
    }

    private KeyEntity first(String purpose, byte[] secret, byte @Nullable [] certificate) {
        KeyEntity row = new KeyEntity();
        row.purpose = purpose;
        row.generation = 1;
        row.creationTime = Instant.now().getEpochSecond();
        row.certificate = certificate;
        row.sealedSecret = masterKey.seal(secret, KeyEntity.context(purpose, row.generation));
        return row;
    }

    private byte[] open(KeyEntity row) {
        return masterKey
                .open(row.sealedSecret, KeyEntity.context(row.purpose, row.generation))
                .orElseThrow(() -> new KeyboxException("The master key does not open the key '" + row.purpose + "'."));
    }
}
