package io.gatehouse.realm.token;

import io.gatehouse.tokens.TokenContent;
import io.gatehouse.tokens.TokenSigner;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiFunction;

/**
 * Makes one kind of token from a login's values.
 *
 * @param signerId the fingerprint of the signing certificate
 * @param zone in which the signing time is written
 */
public record TokenAssembler(
        String name,
        TokenContent.Layout layout,
        Duration timeToLive,
        ZoneId zone,
        List<TokenField> fields,
        TokenSigner signer,
        String signerId) {

    public enum From {
        SESSION,
        CONST,
        REQUEST,
        NOTES
    }

    /** The value under {@code key} becomes the token's field {@code as}. */
    public record TokenField(From from, String key, String as) {}

    /** A field without a value is left out. */
    public String assemble(BiFunction<From, String, Optional<String>> values, Instant now) {
        Map<String, String> found = new LinkedHashMap<>();
        for (TokenField field : fields) {
            (field.from == From.CONST ? Optional.of(field.key) : values.apply(field.from, field.key))
                    .ifPresent(value -> found.put(field.as, value));
        }
        return signer.sign(
                new TokenContent(layout, now.truncatedTo(ChronoUnit.SECONDS).atZone(zone), timeToLive, found));
    }
}
