package io.gatehouse.tokens;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.crypto.factories.DefaultJWSVerifierFactory;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import io.gatehouse.tokens.InvalidTokenException.Reason;
import java.security.PublicKey;
import java.text.ParseException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Checks a JWT's signature and reads its claims as fields. */
final class JwtReader {
    private JwtReader() {}

    static TokenContent read(String text, Collection<PublicKey> trusted) throws InvalidTokenException {
        try {
            SignedJWT token = SignedJWT.parse(text);
            PublicKey key = trusted.stream()
                    .filter(each -> !Signers.algorithms(each).isEmpty()
                            && JwtKeys.of(each)
                                    .getKeyID()
                                    .equals(token.getHeader().getKeyID()))
                    .findFirst()
                    .orElseThrow(() -> InvalidTokenException.of(Reason.UNKNOWN_SIGNER));
            if (!JwtKeys.algorithms(key)
                    .contains(token.getHeader().getAlgorithm().getName())) {
                throw InvalidTokenException.of(Reason.ALGORITHM_NOT_ALLOWED);
            }
            if (!token.verify(new DefaultJWSVerifierFactory().createJWSVerifier(token.getHeader(), key))) {
                throw InvalidTokenException.of(Reason.BAD_SIGNATURE);
            }
            return content(token.getJWTClaimsSet());
        } catch (ParseException | JOSEException e) {
            throw TokenText.malformed("it is neither a SecToken nor a signed JWT");
        }
    }

    @SuppressWarnings("JavaUtilDate") // Nimbus gives dates.
    private static TokenContent content(JWTClaimsSet claims) throws InvalidTokenException {
        if (claims.getIssueTime() == null || claims.getExpirationTime() == null) {
            throw TokenText.malformed("it lacks iat or exp");
        }
        Map<String, String> fields = new TreeMap<>();
        claims.getClaims().forEach((claim, value) -> {
            String name = JwtKeys.CLAIMS.entrySet().stream()
                    .filter(known -> known.getValue().equals(claim))
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElse(claim);
            if (value instanceof List<?> items) {
                fields.put(name, items.stream().map(String::valueOf).collect(Collectors.joining(",")));
            } else if (value instanceof String text) {
                fields.put(name, text);
            }
        });
        Instant signedAt = claims.getIssueTime().toInstant();
        return new TokenContent(
                TokenContent.Layout.JWT,
                signedAt.atZone(ZoneOffset.UTC),
                Duration.between(signedAt, claims.getExpirationTime().toInstant()),
                fields);
    }
}
