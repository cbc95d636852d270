package io.gatehouse.realm.totp;

import java.util.List;
import java.util.Optional;

/** Where second factors are kept. Each {@code use} succeeds at most once, across all nodes. */
public interface TotpSecrets {

    Optional<byte[]> secret(String user);

    /** False if the user has a secret already. */
    boolean enrol(String user, byte[] secret, long usedStep, List<String> recoveryCodes);

    /** False if this step or a later one has been used. */
    boolean useStep(String user, long step);

    boolean useRecoveryCode(String user, String code);

    /** Whether a realm that is gone left a secret for this name. It may be this user's, so the password alone must not do. */
    boolean hasOrphan(String user);
}
