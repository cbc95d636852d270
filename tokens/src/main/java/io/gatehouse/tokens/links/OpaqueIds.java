package io.gatehouse.tokens.links;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.tokens.PublicApi;
import java.nio.ByteBuffer;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Numeric ids in a form that cannot be read, counted or guessed. Safe for use by several threads. */
@PublicApi
public final class OpaqueIds {
    private final LinkCipher cipher;
    private final String kind;

    /** An id of one {@code kind}, such as "order", is none of another. */
    public OpaqueIds(LinkKeys keys, String kind) {
        this.cipher = keys.cipher("opaque id");
        this.kind = kind;
    }

    /** 38 characters, and always the same ones under one key. */
    public String hide(long id) {
        return cipher.seal(
                LinkCipher.Format.AES_SIV,
                ByteBuffer.allocate(Long.BYTES).putLong(id).array(),
                kind);
    }

    /** Nothing for any text that {@link #hide} did not give. */
    public OptionalLong reveal(@Nullable String text) {
        return cipher.open(requireNonNullElse(text, ""), kind)
                .map(bytes -> OptionalLong.of(ByteBuffer.wrap(bytes).getLong()))
                .orElse(OptionalLong.empty());
    }
}
