package io.gatehouse.tokens.links;

import io.gatehouse.tokens.PublicApi;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** An application's secrets for its links. The first makes new links; older ones keep earlier links working. */
@PublicApi
public final class LinkKeys {
    private static final int MIN_BYTES = 32;

    private final List<byte[]> secrets;

    private LinkKeys(List<byte[]> secrets) {
        this.secrets = secrets;
    }

    /**
     * Each secret is at least 32 random bytes in Base64, as {@code openssl rand -base64 32} prints them.
     *
     * @throws IllegalArgumentException if one is not
     */
    public static LinkKeys of(String current, String... older) {
        return new LinkKeys(Stream.concat(Stream.of(current), Stream.of(older))
                .map(LinkKeys::decode)
                .toList());
    }

    private static byte[] decode(String secret) {
        String text = secret.replaceAll("[\\s\\uFEFF]", "").replace('-', '+').replace('_', '/');
        byte[] bytes =
                text.matches("[A-Za-z0-9+/]+={0,2}") ? Base64.getDecoder().decode(text) : new byte[0];
        if (bytes.length < MIN_BYTES) {
            throw new IllegalArgumentException("A link key is at least " + MIN_BYTES + " random bytes in Base64.");
        }
        return bytes;
    }

    LinkCipher cipher(String purpose) {
        return new LinkCipher(secrets, purpose);
    }
}
