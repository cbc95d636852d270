package io.gatehouse.keybox.store;

import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/**
 * Something that a slot holds under a label.
 *
 * @param subject in OpenSSL's notation; empty for a bare key
 * @param files those that a configuration would name
 * @param access who besides the owner may read the key
 */
public record KeyboxEntry(
        String slot,
        String label,
        Kind kind,
        String subject,
        Optional<X509Certificate> certificate,
        List<Path> files,
        List<String> access) {
    public enum Kind {
        /** A certificate with its key. */
        OWN,
        TRUSTED,
        /** A request that waits for its certificate. */
        REQUEST,
        /** A key without a certificate. */
        KEY,
        /** The certificate and key of a CA of the keybox. */
        AUTHORITY
    }
}
