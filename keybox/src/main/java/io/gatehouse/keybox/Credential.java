package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A private key with its certificate chain, leaf first. */
public record Credential(PrivateKey key, List<X509Certificate> chain) {

    /** Not empty, because Java's EdDSA verifies no empty message. */
    private static final byte[] MESSAGE = "Gatehouse key check".getBytes(US_ASCII);

    public Credential {
        chain = List.copyOf(chain);
    }

    /** Finds the key's certificate among those given, in whatever order they came. */
    public static Credential of(PrivateKey key, List<X509Certificate> certificates) {
        X509Certificate leaf = certificates.stream()
                .filter(certifies(key))
                .findFirst()
                .orElseThrow(() -> new KeyboxException("the private key does not belong to the certificate"));
        return new Credential(
                key,
                Stream.concat(Certificates.chain(leaf, certificates).stream(), certificates.stream())
                        .distinct()
                        .toList());
    }

    /** Tells by a signature, which also works for a key that cannot be read. */
    public static Predicate<X509Certificate> certifies(PrivateKey key) {
        String algorithm = signatureFor(key);
        try {
            Signature signature = Signature.getInstance(algorithm);
            signature.initSign(key);
            signature.update(MESSAGE);
            byte[] proof = signature.sign();
            return certificate -> verifies(certificate, algorithm, proof);
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("the private key cannot sign: " + e.getMessage(), e);
        }
    }

    /** The signature that certificates, requests and revocation lists get from such a key. */
    public static String signatureFor(PrivateKey key) {
        return switch (key.getAlgorithm()) {
            case "RSA" -> "SHA256withRSA";
            case "EC" -> "SHA256withECDSA";
            default -> key.getAlgorithm();
        };
    }

    private static boolean verifies(X509Certificate certificate, String algorithm, byte[] proof) {
        try {
            Signature signature = Signature.getInstance(algorithm);
            signature.initVerify(certificate.getPublicKey());
            signature.update(MESSAGE);
            return signature.verify(proof);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    public X509Certificate certificate() {
        return chain.get(0);
    }

    @Override
    public String toString() {
        return "key of " + certificate().getSubjectX500Principal();
    }
}
