package io.gatehouse.persistence;

import io.gatehouse.db.Migrations;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.persistence.database.ConfEntity;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.database.DatabaseAddress;
import io.gatehouse.persistence.database.Entities;
import io.gatehouse.persistence.database.StoreUnavailableException;
import io.gatehouse.persistence.keys.KeyEntity;
import io.gatehouse.persistence.keys.KeyRing;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import io.gatehouse.persistence.users.GroupEntity;
import io.gatehouse.persistence.users.MembershipEntity;
import io.gatehouse.persistence.users.RecoveryCodeEntity;
import io.gatehouse.persistence.users.TotpEntity;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.persistence.users.UserEntity;
import io.gatehouse.persistence.users.UserStore;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** The gateway's own database: up to date, and known to belong to this master key. */
public final class GatewayDatabase implements AutoCloseable {
    private static final ConnectionPool.Limits LIMITS = new ConnectionPool.Limits(10, Duration.ofSeconds(5));

    private final ConnectionPool pool;
    private final Entities entities;
    private final KeyRing keys;

    private GatewayDatabase(DatabaseAddress address, MasterKey masterKey) {
        pool = new ConnectionPool(address, LIMITS);
        entities = new Entities(
                pool,
                List.of(
                        KeyEntity.class,
                        ConfEntity.class,
                        UserEntity.class,
                        GroupEntity.class,
                        MembershipEntity.class,
                        TotpEntity.class,
                        RecoveryCodeEntity.class),
                Map.of());
        keys = new KeyRing(entities, masterKey);
    }

    /** Changes nothing unless the database can be reached and the master key is the right one. */
    public static GatewayDatabase open(DatabaseAddress address, MasterKey masterKey) {
        MasterKeyCheck.run(address, masterKey);
        try {
            // A migration may wait for another node's, or build an index.
            Migrations.apply(address.with("socketTimeout", "0").dataSource());
        } catch (SQLException e) {
            throw new StoreUnavailableException(address + ": " + e.getMessage(), e);
        }
        masterKey.findOrCreate();
        return new GatewayDatabase(address, masterKey);
    }

    public ConnectionPool pool() {
        return pool;
    }

    public KeyRing keys() {
        return keys;
    }

    /** Protects what is stored about users: second factors, and the subjects of failed logins. */
    public SealingKey userDataKey() {
        return keys.userDataKey(Clock.systemUTC());
    }

    public TotpStore secondFactors(SealingKey userDataKey, String directory) {
        return new TotpStore(entities, userDataKey, directory);
    }

    public UserStore users() {
        return new UserStore(entities);
    }

    @Override
    public void close() {
        entities.close();
        pool.close();
    }
}
