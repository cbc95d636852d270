package io.gatehouse.tokens;

import io.gatehouse.tokens.InvalidTokenException.Reason;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks the gateway's tokens, SecTokens and JWTs alike, against trusted certificates. Instances are immutable and may
 * be shared between threads.
 *
 * <pre>{@code
 * SecTokenVerifier verifier = SecTokenVerifier.trusting(certificates)
 *         .requiringRealm("default")
 *         .requiringAudience("shop");
 * SecToken token = verifier.verify(request.getHeader(SecToken.HEADER));
 * }</pre>
 */
@PublicApi
public final class SecTokenVerifier {
    public static final int MAX_LENGTH = 65_536;

    private static final Logger LOG = Logger.getLogger(SecTokenVerifier.class.getName());
    /** Once for the process, since some callers make a verifier for each request. */
    private static final AtomicBoolean WARNED = new AtomicBoolean();

    private record Requirement(String field, String value, Reason otherwise) {}

    private final Map<String, PublicKey> keys;
    private final Clock clock;
    private final Duration tolerance;
    private final List<Requirement> requirements;
    private final boolean audienceDecided;

    private SecTokenVerifier(
            Map<String, PublicKey> keys,
            Clock clock,
            Duration tolerance,
            List<Requirement> requirements,
            boolean audienceDecided) {
        this.keys = keys;
        this.clock = clock;
        this.tolerance = tolerance;
        this.requirements = requirements;
        this.audienceDecided = audienceDecided;
    }

    public static SecTokenVerifier trusting(Collection<X509Certificate> certificates) {
        Map<String, PublicKey> keys = new HashMap<>();
        certificates.forEach(certificate -> keys.put(Signers.fingerprint(certificate), certificate.getPublicKey()));
        return new SecTokenVerifier(Map.copyOf(keys), Clock.systemUTC(), Duration.ofSeconds(120), List.of(), false);
    }

    public SecTokenVerifier withClock(Clock newClock) {
        return new SecTokenVerifier(keys, newClock, tolerance, requirements, audienceDecided);
    }

    /** How far the signer's clock may be ahead; 120 seconds unless set. It never prolongs a token. */
    public SecTokenVerifier withTolerance(Duration newTolerance) {
        return new SecTokenVerifier(keys, clock, newTolerance, requirements, audienceDecided);
    }

    /** Refuses tokens whose {@code domain} field is not this. */
    public SecTokenVerifier requiringRealm(String realm) {
        return requiring(new Requirement("domain", realm, Reason.WRONG_REALM));
    }

    /** Refuses tokens whose {@code audience} field, in a JWT {@code aud}, is not this. */
    public SecTokenVerifier requiringAudience(String audience) {
        return requiring(new Requirement("audience", audience, Reason.WRONG_AUDIENCE))
                .withAudienceDecided();
    }

    /**
     * Says that no audience is required on purpose. Without this or {@link #requiringAudience}, tokens for any audience
     * pass too, but a warning is logged once.
     */
    public SecTokenVerifier acceptingAnyAudience() {
        return withAudienceDecided();
    }

    private SecTokenVerifier withAudienceDecided() {
        return new SecTokenVerifier(keys, clock, tolerance, requirements, true);
    }

    private SecTokenVerifier requiring(Requirement another) {
        return new SecTokenVerifier(
                keys,
                clock,
                tolerance,
                Stream.concat(requirements.stream(), Stream.of(another)).toList(),
                audienceDecided);
    }

    public SecToken verify(@Nullable String token) throws InvalidTokenException {
        if (!audienceDecided && !WARNED.getAndSet(true)) {
            LOG.warning("No audience is required, so tokens that were made for other applications are accepted."
                    + " Call requiringAudience on the SecTokenVerifier.");
        }
        if (token == null || token.length() > MAX_LENGTH || !token.chars().allMatch(c -> c >= ' ' && c <= '~')) {
            throw TokenText.malformed("it is not one line of at most " + MAX_LENGTH + " ASCII characters");
        }
        SecToken verified = new SecToken(
                token.startsWith("<") ? SecTokenReader.read(token, keys) : JwtReader.read(token, keys.values()));
        Instant now = clock.instant();
        if (verified.signedAt().isAfter(now.plus(tolerance))) {
            throw new InvalidTokenException(
                    Reason.NOT_YET_VALID, "The token is signed in the future, at " + verified.signedAt() + ".");
        }
        if (!now.isBefore(verified.expiresAt())) {
            throw new InvalidTokenException(Reason.EXPIRED, "The token expired at " + verified.expiresAt() + ".");
        }
        for (Requirement required : requirements) {
            if (!required.value.equals(verified.fields().get(required.field))) {
                throw InvalidTokenException.of(required.otherwise);
            }
        }
        return verified;
    }
}
