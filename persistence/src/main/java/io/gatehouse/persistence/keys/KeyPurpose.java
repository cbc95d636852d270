package io.gatehouse.persistence.keys;

import java.util.Locale;

/** What a shared key that rotates is for. */
public enum KeyPurpose {
    SIGNING("token-signing"),
    URL("url-encryption");

    private final String stored;

    KeyPurpose(String stored) {
        this.stored = stored;
    }

    /** The name in the database. */
    String stored() {
        return stored;
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
