package io.gatehouse.tokens;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.tokens.InvalidTokenException.Reason;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.Signature;
import java.util.Base64;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Checks a SecToken's signature, and reads values from the signed bytes only. */
final class SecTokenReader {
    private static final String SIGNED_END = "</attr>";
    private static final Pattern SIGNATURE = Pattern.compile("<signature(?: format=\"1\\.0\")? alg=\"(\\w+)\""
            + " fingerPrint=\"([0-9A-F:]+)\">([A-Za-z0-9+/]+={0,2})</signature></secToken>");

    private SecTokenReader() {}

    /** {@code trusted} holds the keys by their certificates' fingerprints. */
    static TokenContent read(String token, Map<String, PublicKey> trusted) throws InvalidTokenException {
        int split = token.indexOf(SIGNED_END) + SIGNED_END.length();
        Matcher signature = SIGNATURE.matcher(token);
        if (!token.contains(SIGNED_END)
                || !signature.region(split, token.length()).matches()) {
            throw TokenText.malformed("it does not end with a signature");
        }
        PublicKey key = trusted.get(signature.group(2));
        if (key == null) {
            throw InvalidTokenException.of(Reason.UNKNOWN_SIGNER);
        }
        if (!Signers.algorithms(key).contains(signature.group(1))) {
            throw InvalidTokenException.of(Reason.ALGORITHM_NOT_ALLOWED);
        }
        String signed = token.substring(0, split);
        if (!fits(signed, signature.group(1), key, signature.group(3))) {
            throw InvalidTokenException.of(Reason.BAD_SIGNATURE);
        }
        return TokenText.read(signed);
    }

    private static boolean fits(String signed, String algorithm, PublicKey key, String value) {
        try {
            byte[] bytes = Base64.getDecoder().decode(value);
            Signature signature = Signature.getInstance(algorithm);
            signature.initVerify(key);
            signature.update(signed.getBytes(US_ASCII));
            // Base64 has spare bits; only one spelling counts.
            return signature.verify(bytes)
                    && Base64.getEncoder().encodeToString(bytes).equals(value);
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return false;
        }
    }
}
