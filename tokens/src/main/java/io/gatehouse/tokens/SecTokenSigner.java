package io.gatehouse.tokens;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import java.util.Optional;

/** Signs SecTokens. */
public final class SecTokenSigner implements TokenSigner {
    private final PrivateKey key;
    private final String fingerprint;
    private final String algorithm;

    public SecTokenSigner(PrivateKey key, X509Certificate certificate, Optional<String> algorithm) {
        List<String> allowed = Signers.algorithms(certificate.getPublicKey());
        if (!allowed.contains(algorithm.orElse(allowed.get(0)))) {
            throw new IllegalArgumentException(
                    "the algorithm does not fit the key. Allowed: " + String.join(", ", allowed));
        }
        this.key = key;
        this.fingerprint = Signers.fingerprint(certificate);
        this.algorithm = algorithm.orElse(allowed.get(0));
    }

    @Override
    public String sign(TokenContent content) {
        String signed = TokenText.write(content);
        try {
            Signature signature = Signature.getInstance(algorithm);
            signature.initSign(key);
            signature.update(signed.getBytes(US_ASCII));
            return signed + "<signature" + (content.layout() == TokenContent.Layout.GENERIC ? " format=\"1.0\"" : "")
                    + " alg=\"" + algorithm + "\" fingerPrint=\"" + fingerprint + "\">"
                    + Base64.getEncoder().encodeToString(signature.sign()) + "</signature></secToken>";
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("The token cannot be signed.", e);
        }
    }
}
