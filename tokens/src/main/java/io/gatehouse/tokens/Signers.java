package io.gatehouse.tokens;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;

/** What the signer and the verifier must agree on. */
public final class Signers {
    private Signers() {}

    /** The signature algorithms that may be used with a key, the usual one first. */
    public static List<String> algorithms(PublicKey key) {
        return switch (key.getAlgorithm()) {
            case "RSA" -> List.of("SHA256withRSA", "SHA384withRSA", "SHA512withRSA");
            case "EC" -> List.of("SHA256withECDSA", "SHA384withECDSA", "SHA512withECDSA");
            default -> List.of();
        };
    }

    /** MD5 only picks among certificates that are already trusted; nothing rests on its strength. */
    public static String fingerprint(X509Certificate certificate) {
        try {
            byte[] digest = MessageDigest.getInstance("MD5").digest(certificate.getEncoded());
            return HexFormat.ofDelimiter(":").withUpperCase().formatHex(digest);
        } catch (GeneralSecurityException e) {
            throw new IllegalArgumentException("The certificate cannot be encoded.", e);
        }
    }
}
