package io.gatehouse.tokens;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a token says. Only {@link SecTokenVerifier} makes one, so holding it means that the token was valid. */
@PublicApi
public final class SecToken {
    /** The request header in which the gateway sends the token. */
    public static final String HEADER = "isiwebsectoken";

    private final TokenContent content;

    SecToken(TokenContent content) {
        this.content = content;
    }

    /** {@code 1.0}, {@code CSSO-1.0} or {@code JWT}. */
    public String version() {
        return content.layout().version();
    }

    public Instant signedAt() {
        return content.signedAt().toInstant();
    }

    public Instant expiresAt() {
        return signedAt().plus(content.timeToLive());
    }

    /** Every value by its name, in the token's order. */
    public Map<String, String> fields() {
        return content.fields();
    }

    public Optional<String> field(String name) {
        return Optional.ofNullable(fields().get(name));
    }

    public Optional<String> userId() {
        return field("userid");
    }

    public List<String> roles() {
        return field("roles")
                .filter(roles -> !roles.isEmpty())
                .map(roles -> List.of(roles.split(",")))
                .orElse(List.of());
    }
}
