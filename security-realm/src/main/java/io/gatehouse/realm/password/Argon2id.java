package io.gatehouse.realm.password;

import java.security.SecureRandom;
import java.text.Normalizer;
import java.util.Base64;
import org.bouncycastle.crypto.params.Argon2Parameters;

/** Our own hashes: Argon2id in the PHC string format, with 19 MB, two passes and one lane. */
public final class Argon2id {
    static final int MEMORY_KB = 19_456;
    private static final int PASSES = 2;
    private static final int SALT_LENGTH = 16;
    private static final int LENGTH = 32;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** Costs what a real hash does, and no password has it. */
    public static final PasswordHash DECOY = PasswordHash.argon2(parameters(new byte[SALT_LENGTH]), new byte[LENGTH]);

    private Argon2id() {}

    /** In a server this belongs inside the {@link HashingGate}. */
    public static String hash(String password) {
        byte[] salt = new byte[SALT_LENGTH];
        RANDOM.nextBytes(salt);
        byte[] hash =
                PasswordHash.argon2(parameters(salt), Normalizer.normalize(password, Normalizer.Form.NFC), LENGTH);
        Base64.Encoder base64 = Base64.getEncoder().withoutPadding();
        return "$argon2id$v=19$m=" + MEMORY_KB + ",t=" + PASSES + ",p=1$" + base64.encodeToString(salt) + "$"
                + base64.encodeToString(hash);
    }

    public static boolean isHash(String stored) {
        return stored.startsWith("$argon2id$");
    }

    private static Argon2Parameters parameters(byte[] salt) {
        return new Argon2Parameters.Builder(Argon2Parameters.ARGON2_id)
                .withVersion(Argon2Parameters.ARGON2_VERSION_13)
                .withSalt(salt)
                .withMemoryAsKB(MEMORY_KB)
                .withIterations(PASSES)
                .withParallelism(1)
                .build();
    }
}
