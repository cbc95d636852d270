package io.gatehouse.keybox.store;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.pki.KeyParameters;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.SortedMap;

/** Where a slot's private keys are. A new key is pending, and does not replace the active one until it has a certificate. */
sealed interface KeyStorage permits FileKeys, TokenKeys {
    /** The certificates that have a key here, by label. */
    SortedMap<String, X509Certificate> certificates();

    default Optional<X509Certificate> certificate(String label) {
        return Optional.ofNullable(certificates().get(label));
    }

    /** Gets the passphrase, or settles it for a new slot. With {@code keeping} the label gets a getter. */
    void unlock(String label, boolean keeping);

    /** Replaces the label's pending key. */
    KeyPair createPending(String label, KeyParameters shape);

    /** The key of the label's request, which is the active one if the request is a renewal. */
    PrivateKey requested(String label, PublicKey key);

    PrivateKey active(String label);

    void activate(String label, Credential credential);

    void dropPending(String label);

    /** The slot's passphrase or PIN, checked. */
    String passphrase();
}
