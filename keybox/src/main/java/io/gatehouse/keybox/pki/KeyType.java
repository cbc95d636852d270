package io.gatehouse.keybox.pki;

import java.security.PrivateKey;

/** The kinds of key that the keybox makes. The names are Java's. */
public enum KeyType {
    RSA,
    EC;

    /** The signature that certificates, requests and revocation lists get from such a key. */
    public static String signatureFor(PrivateKey key) {
        return switch (key.getAlgorithm()) {
            case "RSA" -> "SHA256withRSA";
            case "EC" -> "SHA256withECDSA";
            default -> key.getAlgorithm();
        };
    }
}
