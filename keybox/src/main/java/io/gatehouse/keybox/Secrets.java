package io.gatehouse.keybox;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Base64;

/** Random values and hashes of them. */
public final class Secrets {
    private static final SecureRandom RANDOM = new SecureRandom();

    private Secrets() {}

    public static byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    /** That many random bytes, in URL-safe Base64. */
    public static String randomText(int bytes) {
        return text(randomBytes(bytes));
    }

    public static byte[] sha256(String text) {
        return digest("SHA-256", text.getBytes(UTF_8));
    }

    /** The first bytes of the text's SHA-256, as {@link #text}. For names that must be short. */
    public static String shortHash(String text, int bytes) {
        return text(Arrays.copyOf(sha256(text), bytes));
    }

    public static byte[] digest(String algorithm, byte[] bytes) {
        try {
            return MessageDigest.getInstance(algorithm).digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** URL-safe Base64 without padding. */
    public static String text(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
