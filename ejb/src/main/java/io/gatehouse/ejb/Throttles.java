package io.gatehouse.ejb;

import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.database.ConnectionPool;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.users.FailureCounts;
import io.gatehouse.realm.users.Jdbc;
import io.gatehouse.realm.users.Throttle;
import java.time.Clock;
import java.util.List;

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

    /** The console counts apart, so that failures on a public login page cannot lock the administrators out of it. */
    public static Throttle ofConsole(GatewayDatabase database) {
        return of(database.pool(), database.userDataKey(), "the console", Throttle.Limits.USUAL);
    }

    /** All that can lock a user of that directory. */
    public static List<Throttle> guarding(GatewayDatabase database, String directory) {
        Throttle realms = of(database.pool(), database.userDataKey(), directory, Throttle.Limits.USUAL);
        return directory.equals(TotpStore.OWN_USERS) ? List.of(realms, ofConsole(database)) : List.of(realms);
    }

    public static Jdbc jdbc(ConnectionPool pool) {
        return new Jdbc() {
            @Override
            public <T> T call(Work<T> work) {
                return pool.call(work::run);
            }
        };
    }
}
