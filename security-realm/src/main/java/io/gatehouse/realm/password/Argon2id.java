package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Argon2id hashes in the PHC string format, with 19 MB, two passes and one lane. */
public final class Argon2id {
    private static final int MEMORY_KB = 19_456;
    private static final int PASSES = 2;
    private static final int MAX_MEMORY_KB = 262_144;
    private static final SecureRandom RANDOM = new SecureRandom();
    private static final Pattern FORMAT = Pattern.compile(
            "\\$argon2id\\$v=19\\$m=(\\d{1,7}),t=([1-9]\\d?),p=([1-9]\\d?)\\$([A-Za-z0-9+/]{11,})\\$([A-Za-z0-9+/]{22,})");

    private Argon2id() {}

    public static String hash(String password) {
        byte[] salt = new byte[16];
        RANDOM.nextBytes(salt);
        Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
        return "$argon2id$v=19$m=" + MEMORY_KB + ",t=" + PASSES + ",p=1$" + base64.encodeToString(salt) + "$"
                + base64.encodeToString(compute(password, salt, MEMORY_KB, PASSES, 1, 32));
    }

    public static boolean isHash(String stored) {
        return FORMAT.matcher(stored).matches();
    }

    public static boolean matches(String password, String stored) {
        Matcher hash = FORMAT.matcher(stored);
        if (!hash.matches() || Integer.parseInt(hash.group(1)) > MAX_MEMORY_KB) {
            return false;
        }
        byte[] expected = Base64.getDecoder().decode(hash.group(5));
        return MessageDigest.isEqual(
                expected,
                compute(
                        password,
                        Base64.getDecoder().decode(hash.group(4)),
                        Integer.parseInt(hash.group(1)),
                        Integer.parseInt(hash.group(2)),
                        Integer.parseInt(hash.group(3)),
                        expected.length));
    }

    private static byte[] compute(String password, byte[] salt, int memoryKb, int passes, int lanes, int length) {
        Argon2BytesGenerator generator = new Argon2BytesGenerator();
        generator.init(new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withSalt(salt)
                .withMemoryAsKB(memoryKb)
                .withIterations(passes)
                .withParallelism(lanes)
                .build());
        byte[] hash = new byte[length];
        // Keyboards differ in how they compose accents.
        generator.generateBytes(
                Normalizer.normalize(password, Normalizer.Form.NFC).getBytes(UTF_8), hash);
        return hash;
    }
}
