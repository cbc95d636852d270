package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.KeyboxException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.ECGenParameterSpec;
import java.util.Optional;
import java.util.Set;

/** A key's type and size. The sizes of EC keys stand for the NIST curves. */
public record KeyParameters(KeyType type, int bits) {
    public static final int SMALLEST_RSA = 1024;
    public static final int LARGEST_RSA = 8192;

    public KeyParameters {
        if (type == KeyType.EC && !Set.of(256, 384, 521).contains(bits)) {
            throw new KeyboxException("An EC key has 256, 384 or 521 bits, not " + bits + ".");
        }
        if (type == KeyType.RSA && (bits < SMALLEST_RSA || bits > LARGEST_RSA)) {
            throw new KeyboxException(
                    "An RSA key has from " + SMALLEST_RSA + " to " + LARGEST_RSA + " bits, not " + bits + ".");
        }
    }

    /** Nothing for a kind of key that the keybox does not make. */
    public static Optional<KeyParameters> of(PublicKey key) {
        if (key instanceof RSAPublicKey rsa) {
            return Optional.of(new KeyParameters(
                    KeyType.RSA,
                    Math.max(
                            SMALLEST_RSA, Math.min(LARGEST_RSA, rsa.getModulus().bitLength()))));
        }
        return key instanceof ECPublicKey ec
                ? Optional.of(
                        new KeyParameters(KeyType.EC, ec.getParams().getOrder().bitLength()))
                : Optional.empty();
    }

    public boolean isWeak() {
        return type == KeyType.RSA && bits < 2048;
    }

    public String curve() {
        return "secp" + bits + "r1";
    }

    public KeyPair generate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(type.name());
            if (type == KeyType.EC) {
                generator.initialize(new ECGenParameterSpec(curve()));
            } else {
                generator.initialize(bits);
            }
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("A key cannot be made: " + e.getMessage(), e);
        }
    }

    @Override
    public String toString() {
        return bits + " bit " + type;
    }
}
