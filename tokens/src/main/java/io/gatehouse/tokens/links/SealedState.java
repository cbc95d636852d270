package io.gatehouse.tokens.links;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.tokens.PublicApi;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** State that travels in a URL, unreadable and unchangeable, until it expires. Safe for use by several threads. */
@PublicApi
public final class SealedState {
    /** The most UTF-8 bytes of state, so that the token fits into a URL. */
    public static final int MAX_BYTES = 4096;

    private final LinkCipher cipher;
    private final Clock clock;

    public SealedState(LinkKeys keys) {
        this(keys, Clock.systemUTC());
    }

    public SealedState(LinkKeys keys, Clock clock) {
        this.cipher = keys.cipher("sealed state");
        this.clock = clock;
    }

    /** The token opens only for the same {@code purpose}; put the user's name into that to bind it to a user. */
    public String seal(String state, String purpose, Duration lifetime) {
        byte[] bytes = state.getBytes(UTF_8);
        if (bytes.length > MAX_BYTES) {
            throw new IllegalArgumentException("The state has more than " + MAX_BYTES + " bytes.");
        }
        byte[] plain = ByteBuffer.allocate(Long.BYTES + bytes.length)
                .putLong(clock.instant().plus(lifetime).toEpochMilli())
                .put(bytes)
                .array();
        return cipher.seal(LinkCipher.Format.XCHACHA20_POLY1305, plain, purpose);
    }

    /** Nothing if the token is missing, altered, for another purpose or expired. */
    public Optional<String> open(@Nullable String token, String purpose) {
        return cipher.open(requireNonNullElse(token, ""), purpose)
                .filter(plain -> clock.millis() < ByteBuffer.wrap(plain).getLong())
                .map(plain -> new String(plain, Long.BYTES, plain.length - Long.BYTES, UTF_8));
    }
}
