package io.gatehouse.keybox.pki;

/** The kinds of key that the keybox makes. The names are Java's. */
public enum KeyType {
    RSA,
    EC
}
