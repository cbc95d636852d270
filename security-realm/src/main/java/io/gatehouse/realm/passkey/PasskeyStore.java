package io.gatehouse.realm.passkey;

import java.util.List;
import java.util.Optional;

/** The passkeys of one user directory, and the challenges for them. */
public interface PasskeyStore {
    List<Passkey> of(String user);

    Optional<Passkey> find(String id);

    /** False if somebody has that id. */
    boolean add(Passkey passkey);

    boolean remove(String user, String id);

    /** False if it is gone, or a counter that is in use has come this far already. */
    boolean noteUse(String id, long counter, boolean backedUp);

    /** Always the same for one user, and it does not show their name. */
    String handleOf(String user);

    /** Nobody else can make or guess one. Making it stores nothing. */
    byte[] challenge(String purpose);

    /** True once, for a challenge of that purpose that is not too old. */
    boolean redeem(byte[] challenge, String purpose);
}
