package io.gatehouse.realm.oidc;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKMatcher;
import com.nimbusds.jose.jwk.JWKSelector;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import io.gatehouse.realm.provider.Claims;
import io.gatehouse.realm.provider.Fetched;
import io.gatehouse.realm.provider.ProviderHttp;
import io.gatehouse.realm.provider.RejectedException;
import io.gatehouse.realm.users.SourceUnavailableException;
import java.text.ParseException;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What every token of a provider must pass: its signature, issuer, audience and times. */
final class TokenCheck {
    static final int MAX_LENGTH = 128 << 10;
    private static final int LEAST_RSA_BITS = 2048;

    private final ProviderSettings settings;
    private final Fetched<Metadata> metadata;
    private final Fetched<JWKSet> keys;
    private final Clock clock;

    TokenCheck(ProviderSettings settings, Fetched<Metadata> metadata, ProviderHttp http, Clock clock) {
        this.settings = settings;
        this.metadata = metadata;
        this.clock = clock;
        this.keys = new Fetched<>(() -> keysIn(http.fetch(metadata.get().require("jwks_uri"))), clock);
    }

    private static JWKSet keysIn(Claims document) {
        try {
            JWKSet set = JWKSet.parse(document.values());
            if (set.isEmpty()) {
                throw new SourceUnavailableException("The provider publishes no keys.");
            }
            return set;
        } catch (ParseException e) {
            throw new SourceUnavailableException("The provider's keys cannot be read.", e);
        }
    }

    int keyCount() {
        return keys.get().size();
    }

    /** Nothing for what is not a signed JWT. */
    static Optional<JWSObject> parse(String token) {
        try {
            return token.length() > MAX_LENGTH ? Optional.empty() : Optional.of(JWSObject.parse(token));
        } catch (ParseException | RuntimeException notOne) {
            return Optional.empty();
        }
    }

    static Claims unverifiedClaims(JWSObject token) {
        return Claims.parse(token.getPayload().toString()).orElse(new Claims(Map.of()));
    }

    Claims verify(String token, String audience) {
        Claims claims = signedClaims(token);
        requireIssuer(claims);
        requireAudience(claims, audience);
        requireTimes(claims);
        return claims;
    }

    Claims signedClaims(String token) {
        JWSObject parsed = parse(token).orElseThrow(() -> new RejectedException("The token is not a signed JWT."));
        if (!JWSAlgorithm.Family.RSA.contains(parsed.getHeader().getAlgorithm())
                && !JWSAlgorithm.Family.EC.contains(parsed.getHeader().getAlgorithm())) {
            throw new RejectedException("The token is signed neither with RSA nor with ECDSA.");
        }
        if (!isSignedByOneOf(parsed, keys.get()) && !isSignedByOneOf(parsed, keys.again())) {
            throw new RejectedException("The token is not signed by a key of the provider.");
        }
        return unverifiedClaims(parsed);
    }

    private static boolean isSignedByOneOf(JWSObject token, JWKSet set) {
        // A token may name a certificate that the key set does not, so only the key's own properties choose.
        JWKMatcher fitting = new JWKMatcher.Builder(JWKMatcher.forJWSHeader(token.getHeader()))
                .x509CertSHA256Thumbprint(null)
                .build();
        return new JWKSelector(fitting).select(set).stream().anyMatch(key -> isSignedBy(token, key));
    }

    private static boolean isSignedBy(JWSObject token, JWK key) {
        try {
            return key instanceof RSAKey rsa
                    ? rsa.size() >= LEAST_RSA_BITS && token.verify(new RSASSAVerifier(rsa))
                    : key instanceof ECKey ec && token.verify(new ECDSAVerifier(ec));
        } catch (JOSEException unfit) {
            return false;
        }
    }

    void requireIssuer(Claims claims) {
        String expected = metadata.get()
                .issuerFor(claims, settings.tenants())
                .orElseThrow(() ->
                        RejectedException.notAllowed("The token's tenant (tid) is not among those that may log in."));
        if (!claims.text("iss").equals(Optional.of(expected))) {
            throw new RejectedException("The token is from another issuer (iss).");
        }
    }

    static void requireAudience(Claims claims, String audience) {
        if (!claims.texts("aud").contains(audience)) {
            throw new RejectedException("The token is meant for another audience (aud).");
        }
    }

    void requireTimes(Claims claims) {
        for (String name : List.of("exp", "nbf", "iat")) {
            if (claims.find(name).isPresent()) {
                long ahead = time(claims, name) - clock.instant().getEpochSecond();
                long gap = name.equals("exp") ? -ahead : ahead;
                if (gap > settings.tolerance().toSeconds()) {
                    throw new RejectedException("The token's %s is %d seconds in the %s, and clockTolerance is %d."
                            .formatted(
                                    name,
                                    gap,
                                    ahead > 0 ? "future" : "past",
                                    settings.tolerance().toSeconds()));
                }
            }
        }
    }

    static long time(Claims claims, String name) {
        return claims.number(name).orElseThrow(() -> new RejectedException("The token has no usable " + name + "."));
    }
}
