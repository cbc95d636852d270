package io.gatehouse.persistence.keys;

import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Optional;

/**
 * What may be shown of a key that rotates.
 *
 * @param neededUntil when the last token or link made with it so far has run out; a session or TOTP key stays
 *     beyond that for as long as stored data needs it
 * @param certificate of a signing key
 */
public record SharedKey(
        KeyPurpose purpose,
        int generation,
        Stage stage,
        Instant created,
        Instant usedFrom,
        Instant neededUntil,
        Optional<X509Certificate> certificate) {

    public enum Stage {
        /** Accepted everywhere, and not yet used. */
        PUBLISHED,
        ACTIVE,
        /** No longer used, and accepted until {@code neededUntil}. */
        RETIRING
    }

    @Override
    public String toString() {
        return purpose + " key " + generation;
    }
}
