package io.gatehouse.persistence.users;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.persistence.database.Entities;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.hibernate.StatelessSession;

/** Second factors of one user directory. Each use is a conditional write, so it succeeds once across all nodes. */
public record TotpStore(Entities entities, SealingKey key, String directory) {
    /** The directory of the gateway's own users. */
    public static final String OWN_USERS = "";

    private static final String OF_USER = " where directory = :directory and userName = :user";

    public Optional<byte[]> secret(String user) {
        return Optional.ofNullable(entities.read(db -> db.get(TotpEntity.class, new TotpEntity.Key(directory, user))))
                .map(row -> key.open(row.sealedSecret, context(user))
                        .orElseThrow(() -> new KeyboxException(
                                "A TOTP secret is damaged; reset it with 'gatehouse user reset-totp'.")));
    }

    /** False if the user has a secret already. */
    public boolean enrol(String user, byte[] secret, long step, List<String> recoveryCodes) {
        TotpEntity row = new TotpEntity();
        row.directory = directory;
        row.userName = user;
        row.sealedSecret = key.seal(secret, context(user));
        row.lastStep = step;
        return entities.unlessConflict(db -> {
            db.insert(row);
            return insertCodes(db, user, recoveryCodes);
        });
    }

    public boolean useStep(String user, long step) {
        return entities.change(
                "update Totp set lastStep = :step" + OF_USER + " and lastStep < :step",
                Map.of("directory", directory, "user", user, "step", step));
    }

    public boolean useRecoveryCode(String user, String code) {
        return entities.change(
                "delete from RecoveryCode" + OF_USER + " and hash = :hash",
                Map.of("directory", directory, "user", user, "hash", hash(user, code)));
    }

    /** In place of all that the user has. */
    public void replaceRecoveryCodes(String user, List<String> codes) {
        entities.inTransaction(db -> {
            db.createMutationQuery("delete from RecoveryCode" + OF_USER)
                    .setParameter("directory", directory)
                    .setParameter("user", user)
                    .executeUpdate();
            return insertCodes(db, user, codes);
        });
    }

    private boolean insertCodes(StatelessSession db, String user, List<String> codes) {
        for (String code : codes) {
            RecoveryCodeEntity recovery = new RecoveryCodeEntity();
            recovery.directory = directory;
            recovery.userName = user;
            recovery.hash = hash(user, code);
            db.insert(recovery);
        }
        return true;
    }

    public long recoveryCodesLeft(String user) {
        return entities.read(db -> db.createSelectionQuery("select count(*) from RecoveryCode" + OF_USER, Long.class)
                .setParameter("directory", directory)
                .setParameter("user", user)
                .getSingleResult());
    }

    /** False if the user had no secret. */
    public boolean reset(String user) {
        return entities.change("delete from Totp" + OF_USER, Map.of("directory", directory, "user", user));
    }

    private String hash(String user, String code) {
        return Secrets.text(key.hash(context(user) + "\n" + code));
    }

    private String context(String user) {
        return context(directory, user);
    }

    static String context(String directory, String user) {
        return "totp\n" + directory + "\n" + user;
    }
}
