package io.gatehouse.tokens.links;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.subtle.AesSiv;
import com.google.crypto.tink.subtle.EncryptThenAuthenticate;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.XChaCha20Poly1305;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Authenticated encryption into text that may stand anywhere in a URL. A token is URL-safe Base64 of a format byte,
 * three bytes of key id, and the cipher's output. It opens only with the context that it was sealed with.
 */
public final class LinkCipher {
    public enum Format {
        /** Its random nonce has 192 bits, so there is no practical limit on the tokens of one key. */
        XCHACHA20_POLY1305(1),
        /** A random IV of 128 bits: after 10^12 links, an overlap has a chance below one in 10^13. */
        AES_CTR_HMAC(2),
        /** The same input always gives the same token. */
        AES_SIV(3);

        private final int mark;

        Format(int mark) {
            this.mark = mark;
        }
    }

    /** The length of the shortest token. */
    public static final int MIN_CHARACTERS = 27;

    private static final int HEADER = 4;
    private static final String HMAC = "HmacSHA256";
    private static final Base64.Encoder BASE64 = Base64.getUrlEncoder().withoutPadding();

    private record Key(ByteBuffer id, List<Aead> ciphers) {}

    private final List<Key> keys;

    /** The first secret seals; all open. Ciphers of different purposes have unrelated keys. */
    public LinkCipher(List<byte[]> secrets, String purpose) {
        keys = secrets.stream().map(secret -> key(secret, purpose)).toList();
    }

    private static Key key(byte[] secret, String purpose) {
        try {
            return new Key(
                    ByteBuffer.wrap(derive(secret, purpose + " id", HEADER - 1)),
                    List.of(
                            new XChaCha20Poly1305(derive(secret, purpose + " xchacha", 32)),
                            EncryptThenAuthenticate.newAesCtrHmac(
                                    derive(secret, purpose + " ctr", 32),
                                    16,
                                    HMAC.toUpperCase(Locale.ROOT),
                                    derive(secret, purpose + " hmac", 32),
                                    16),
                            new Deterministic(new AesSiv(derive(secret, purpose + " siv", 64)))));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** HKDF with SHA-256. */
    public static byte[] derive(byte[] secret, String use, int length) {
        try {
            return Hkdf.computeHkdf(HMAC, secret, null, ("gatehouse " + use).getBytes(UTF_8), length);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public String seal(Format format, byte[] plain, String context) {
        Key key = keys.get(0);
        try {
            byte[] encrypted = key.ciphers.get(format.mark - 1).encrypt(plain, context.getBytes(UTF_8));
            return BASE64.encodeToString(ByteBuffer.allocate(HEADER + encrypted.length)
                    .put((byte) format.mark)
                    .put(key.id.duplicate())
                    .put(encrypted)
                    .array());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Nothing if the token is not, character for character, one that was sealed with this context. */
    public Optional<byte[]> open(String token, String context) {
        byte[] bytes = decode(token);
        if (bytes.length < HEADER || bytes[0] < 1 || bytes[0] > Format.values().length) {
            return Optional.empty();
        }
        for (Key key : keys) {
            if (key.id.equals(ByteBuffer.wrap(bytes, 1, HEADER - 1))) {
                try {
                    return Optional.of(key.ciphers
                            .get(bytes[0] - 1)
                            .decrypt(Arrays.copyOfRange(bytes, HEADER, bytes.length), context.getBytes(UTF_8)));
                } catch (GeneralSecurityException notThisKey) {
                    // Ids are short, so another key may have the same one.
                }
            }
        }
        return Optional.empty();
    }

    /** With nothing to encrypt, AES-SIV is a MAC of its context. */
    public String sign(String text) {
        return seal(Format.AES_SIV, new byte[0], text);
    }

    public boolean verifies(String signature, String text) {
        return open(signature, text).isPresent();
    }

    /** Base64 has several spellings of its last character; only the one that was handed out counts. */
    private static byte[] decode(String token) {
        try {
            byte[] bytes = Base64.getUrlDecoder().decode(token);
            return BASE64.encodeToString(bytes).equals(token) ? bytes : new byte[0];
        } catch (IllegalArgumentException e) {
            return new byte[0];
        }
    }

    private record Deterministic(AesSiv cipher) implements Aead {
        @Override
        public byte[] encrypt(byte[] plain, byte[] context) throws GeneralSecurityException {
            return cipher.encryptDeterministically(plain, context);
        }

        @Override
        public byte[] decrypt(byte[] encrypted, byte[] context) throws GeneralSecurityException {
            return cipher.decryptDeterministically(encrypted, context);
        }
    }
}
