package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.crypto.tink.Aead;
import com.google.crypto.tink.subtle.Hkdf;
import com.google.crypto.tink.subtle.XChaCha20Poly1305;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/**
 * Authenticated encryption (XChaCha20-Poly1305) and keyed hashing (HMAC-SHA-256) under one secret. A sealed value is
 * a format byte, four bytes of key id, and the cipher's output.
 */
public final class SealingKey {
    private static final byte FORMAT = 1;
    private static final int ID_BYTES = 4;
    private static final String HMAC = "HmacSHA256";

    /** Keys that take turns at sealing. */
    public interface Rotation {
        SealingKey active();

        Optional<SealingKey> find(String id);
    }

    private final Optional<Rotation> rotation;
    private final String id;
    private final byte[] header;
    private final Aead cipher;
    private final SecretKeySpec hashKey;

    public SealingKey(byte[] secret) {
        try {
            header = ByteBuffer.allocate(1 + ID_BYTES)
                    .put(FORMAT)
                    .put(derive(secret, "id", ID_BYTES))
                    .array();
            cipher = new XChaCha20Poly1305(derive(secret, "seal", 32));
            hashKey = new SecretKeySpec(derive(secret, "hash", 32), HMAC);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
        id = HexFormat.of().formatHex(header);
        rotation = Optional.empty();
    }

    private SealingKey(SealingKey hashing, Rotation rotation) {
        this.rotation = Optional.of(rotation);
        id = hashing.id;
        header = hashing.header;
        cipher = hashing.cipher;
        hashKey = hashing.hashKey;
    }

    /** Seals and opens with the rotation's keys, and hashes with this one: a stored hash cannot be made anew. */
    public SealingKey sealingWith(Rotation keys) {
        return new SealingKey(this, keys);
    }

    /** The single key that seals now. */
    public SealingKey active() {
        return rotation.map(Rotation::active).orElse(this);
    }

    /** In hexadecimal, the five bytes that start each value sealed under this key's own secret. */
    public String id() {
        return id;
    }

    private static byte[] derive(byte[] secret, String use, int length) throws GeneralSecurityException {
        return Hkdf.computeHkdf(HMAC, secret, null, ("gatehouse " + use).getBytes(UTF_8), length);
    }

    /** The result opens only with the same {@code context}, so it cannot be moved to another place. */
    public byte[] seal(byte[] plain, String context) {
        if (rotation.isPresent()) {
            return active().seal(plain, context);
        }
        try {
            byte[] encrypted = cipher.encrypt(plain, context.getBytes(UTF_8));
            return ByteBuffer.allocate(header.length + encrypted.length)
                    .put(header)
                    .put(encrypted)
                    .array();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Nothing if the value was altered, or sealed with another key or context. */
    public Optional<byte[]> open(byte[] sealed, String context) {
        if (rotation.isPresent() && sealed.length >= header.length) {
            return rotation.get()
                    .find(HexFormat.of().formatHex(sealed, 0, header.length))
                    .flatMap(key -> key.open(sealed, context));
        }
        if (sealed.length < header.length || !Arrays.equals(sealed, 0, header.length, header, 0, header.length)) {
            return Optional.empty();
        }
        try {
            return Optional.of(
                    cipher.decrypt(Arrays.copyOfRange(sealed, header.length, sealed.length), context.getBytes(UTF_8)));
        } catch (GeneralSecurityException e) {
            return Optional.empty();
        }
    }

    public byte[] hash(String text) {
        try {
            Mac mac = Mac.getInstance(HMAC);
            mac.init(hashKey);
            return mac.doFinal(text.getBytes(UTF_8));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
