package io.gatehouse.persistence.keys;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.MasterKey;
import io.gatehouse.persistence.database.DatabaseAddress;
import java.util.Optional;

/**
 * Replaces the master key. A key that is kept in a file is first written beside it, so whenever this is interrupted one
 * of the two files opens the database, and the next attempt sorts it out.
 */
public record MasterKeyChange(DatabaseAddress address, MasterKey current) {
    /** Whether an interrupted change had reached the database, and is now finished. */
    public boolean finishInterrupted() {
        Optional<MasterKey> successor = current.successor();
        if (successor.isEmpty() || opens(current) || !opens(successor.get())) {
            return false;
        }
        current.adoptSuccessor();
        return true;
    }

    /** {@code ring} is open under the current key. */
    public void to(String newKey, KeyRing ring) {
        ring.reseal(current.prepareSuccessor(newKey));
        current.adoptSuccessor();
    }

    private boolean opens(MasterKey key) {
        try {
            MasterKeyCheck.run(address, key);
            return true;
        } catch (KeyboxException e) {
            return false;
        }
    }
}
