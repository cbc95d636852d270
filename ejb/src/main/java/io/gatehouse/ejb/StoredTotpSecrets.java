package io.gatehouse.ejb;

import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.totp.TotpSecrets;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Gives the login step the second factors in the gateway's database. */
public record StoredTotpSecrets(TotpStore store, Predicate<String> orphans) implements TotpSecrets {

    @Override
    public boolean hasOrphan(String user) {
        return orphans.test(user);
    }

    @Override
    public Optional<byte[]> secret(String user) {
        return store.secret(user);
    }

    @Override
    public boolean enrol(String user, byte[] secret, long usedStep, List<String> recoveryCodes) {
        return store.enrol(user, secret, usedStep, recoveryCodes);
    }

    @Override
    public boolean useStep(String user, long step) {
        return store.useStep(user, step);
    }

    @Override
    public boolean useRecoveryCode(String user, String code) {
        return store.useRecoveryCode(user, code);
    }
}
