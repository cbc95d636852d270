package io.gatehouse.web.auth;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.realm.users.FailureCounts;
import io.gatehouse.realm.users.Jdbc;
import io.gatehouse.realm.users.Throttle;
import java.time.Clock;

/** Login throttles that count in the gateway's database, for the realms and for the command that unlocks a user. */
public final class Throttles {
    private Throttles() {}

    public static Throttle of(ConnectionPool database, SealingKey key, String directory, Throttle.Limits limits) {
        return new Throttle(
                FailureCounts.inDatabase(jdbc(database)),
                subject -> Secrets.text(key.hash(subject)),
                directory,
                limits,
                Clock.systemUTC());
    }

    static Jdbc jdbc(ConnectionPool pool) {
        return new Jdbc() {
            @Override
            public <T> T call(Work<T> work) {
                return pool.call(work::run);
            }
        };
    }
}
