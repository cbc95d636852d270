package io.gatehouse.persistence.keys;

import java.util.Locale;
import java.util.Optional;

/** What a shared key that rotates is for. */
public enum KeyPurpose {
    SIGNING("token-signing"),
    URL("url-encryption"),
    SESSION("session-sealing"),
    TOTP("totp-sealing");

    private final String stored;

    KeyPurpose(String stored) {
        this.stored = stored;
    }

    /** The name in the database. */
    String stored() {
        return stored;
    }

    /**
     * For the keys of stored data: the name of the key that makes that data's hashes, and stays. The first release
     * sealed with it too, so the first generation is a copy of it.
     */
    Optional<String> hashKey() {
        return switch (this) {
            case SESSION -> Optional.of("session-data");
            case TOTP -> Optional.of("user-data");
            case SIGNING, URL -> Optional.empty();
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
