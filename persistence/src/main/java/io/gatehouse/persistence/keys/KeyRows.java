package io.gatehouse.persistence.keys;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.Entities;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import org.hibernate.StatelessSession;

/** The rows of gateway_key, and the sealing of their secrets under the master key. */
final class KeyRows {
    private final Entities entities;
    private final MasterKey source;
    // What was opened once stays usable, so a running node outlives a change of the master key.
    private final Map<KeyEntity.Key, byte[]> opened = new ConcurrentHashMap<>();
    private final SealingKey keyAtStart;

    KeyRows(Entities entities, MasterKey source) {
        this.entities = entities;
        this.source = source;
        this.keyAtStart = source.findOrCreate();
    }

    /** The newest first. */
    List<KeyEntity> find(String purpose) {
        return entities.read(session -> find(session, purpose));
    }

    /** Only what {@link #secret} needs. In plain SQL, so that reading the configuration does not start Hibernate. */
    Optional<KeyEntity> newest(String purpose) {
        return entities.pool().call(connection -> {
            try (PreparedStatement query = connection.prepareStatement(
                    "SELECT generation, sealed_secret FROM gateway_key WHERE purpose = ? ORDER BY generation DESC")) {
                query.setString(1, purpose);
                try (ResultSet found = query.executeQuery()) {
                    if (!found.next()) {
                        return Optional.empty();
                    }
                    KeyEntity row = new KeyEntity();
                    row.purpose = purpose;
                    row.generation = found.getInt(1);
                    row.sealedSecret = found.getBytes(2);
                    return Optional.of(row);
                }
            }
        });
    }

    static List<KeyEntity> find(StatelessSession session, String purpose) {
        return session.createSelectionQuery(
                        "from GatewayKey where purpose = :purpose order by generation desc", KeyEntity.class)
                .setParameter("purpose", purpose)
                .list();
    }

    /** Writers on all nodes take turns; readers do not wait. */
    <T> T exclusively(Function<StatelessSession, T> work) {
        return entities.inTransaction(session -> {
            session.createNativeMutationQuery("LOCK TABLE gateway_key IN EXCLUSIVE MODE")
                    .executeUpdate();
            return work.apply(session);
        });
    }

    /** Within {@link #exclusively}. Refuses to seal under a master key that has been replaced. */
    void insert(StatelessSession session, KeyEntity row, byte[] secret) {
        SealingKey masterKey =
                all(session).stream().findFirst().map(this::masterKeyOf).orElse(keyAtStart);
        row.sealedSecret = masterKey.seal(secret, row.context());
        session.insert(row);
    }

    byte[] secret(KeyEntity row) {
        return opened.computeIfAbsent(new KeyEntity.Key(row.purpose, row.generation), any -> open(row))
                .clone();
    }

    void reseal(SealingKey newMasterKey) {
        exclusively(session -> {
            for (KeyEntity row : all(session)) {
                row.sealedSecret = newMasterKey.seal(open(row), row.context());
                session.update(row);
            }
            return true;
        });
    }

    private static List<KeyEntity> all(StatelessSession session) {
        return session.createSelectionQuery("from GatewayKey", KeyEntity.class).list();
    }

    private byte[] open(KeyEntity row) {
        return masterKeyOf(row).open(row.sealedSecret, row.context()).orElseThrow();
    }

    /** The file may hold a newer master key than the one of the start. */
    private SealingKey masterKeyOf(KeyEntity row) {
        Predicate<SealingKey> fits =
                key -> key.open(row.sealedSecret, row.context()).isPresent();
        return Optional.of(keyAtStart)
                .filter(fits)
                .or(() -> source.find().filter(fits))
                .orElseThrow(() -> new KeyboxException("The master key in " + source.origin()
                        + " does not open the key '" + row.purpose
                        + "'. If it was changed, restart this node with the new one."));
    }
}
