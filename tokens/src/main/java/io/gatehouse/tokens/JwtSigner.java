package io.gatehouse.tokens;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.time.Instant;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Optional;

/** Signs JSON Web Tokens. The fields become claims: userid as {@code sub}, audience as {@code aud}, roles as an array. */
public final class JwtSigner implements TokenSigner {
    private final JWSHeader header;
    private final JWSSigner signer;

    public JwtSigner(PrivateKey key, X509Certificate certificate, Optional<String> algorithm) {
        List<String> allowed = JwtKeys.algorithms(certificate.getPublicKey());
        if (!allowed.contains(algorithm.orElse(allowed.get(0)))) {
            throw new IllegalArgumentException(
                    "the algorithm does not fit the key. Allowed: " + String.join(", ", allowed));
        }
        header = new JWSHeader.Builder(JWSAlgorithm.parse(algorithm.orElse(allowed.get(0))))
                .type(JOSEObjectType.JWT)
                .keyID(JwtKeys.of(certificate.getPublicKey()).getKeyID())
                .build();
        try {
            signer = certificate.getPublicKey() instanceof ECPublicKey ec
                    ? new ECDSASigner(key, Curve.forECParameterSpec(ec.getParams()))
                    : new RSASSASigner(key);
            if (key.getEncoded() == null) {
                // Only the provider of a key in an HSM can use it, and for PSS Nimbus would choose one before showing
                // the key.
                Signature probe = Signature.getInstance(
                        Signers.algorithms(certificate.getPublicKey()).get(0));
                probe.initSign(key);
                signer.getJCAContext().setProvider(probe.getProvider());
            }
        } catch (JOSEException | GeneralSecurityException e) {
            throw new IllegalArgumentException(e.getMessage(), e);
        }
    }

    /** The public keys as a JSON Web Key Set. */
    public static String keySet(Collection<X509Certificate> certificates) {
        return new JWKSet(certificates.stream()
                        .map(X509Certificate::getPublicKey)
                        .distinct()
                        .map(JwtKeys::of)
                        .toList())
                .toString();
    }

    @Override
    @SuppressWarnings("JavaUtilDate") // Nimbus takes dates.
    public String sign(TokenContent content) {
        Instant signedAt = content.signedAt().toInstant();
        JWTClaimsSet.Builder claims = new JWTClaimsSet.Builder();
        content.fields()
                .forEach((name, value) -> claims.claim(
                        JwtKeys.CLAIMS.getOrDefault(name, name),
                        !name.equals("roles") ? value : value.isEmpty() ? List.of() : List.of(value.split(","))));
        SignedJWT token = new SignedJWT(
                header,
                claims.issueTime(Date.from(signedAt))
                        .expirationTime(Date.from(signedAt.plus(content.timeToLive())))
                        .build());
        try {
            token.sign(signer);
            return token.serialize();
        } catch (JOSEException e) {
            throw new IllegalStateException("The token cannot be signed.", e);
        }
    }
}
