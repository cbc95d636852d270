package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.bouncycastle.crypto.generators.Argon2BytesGenerator;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.params.Argon2Parameters;

/**
 * A stored hash that has been read: what a check of it costs, and the check.
 *
 * @param cost the algorithm and its parameters, without salt or hash; the same for all that take equally long
 * @param tooSlow whether one check would hold a processor for more than several seconds
 */
public record PasswordHash(String cost, long memoryKb, boolean tooSlow, Predicate<String> check) {
    private static final int MAX_BCRYPT_COST = 16;
    private static final long MAX_PBKDF2_ROUNDS = 10_000_000;
    /** Memory times passes. */
    private static final long MAX_FILLED_KB = 4L << 20;

    public boolean matches(String password) {
        return check.test(password);
    }

    static PasswordHash argon2(Argon2Parameters parameters, byte[] expected) {
        long memoryKb = Math.max(parameters.getMemory(), 8L * parameters.getLanes());
        return new PasswordHash(
                "Argon2 m=" + memoryKb + ",t=" + parameters.getIterations(),
                memoryKb,
                memoryKb * parameters.getIterations() > MAX_FILLED_KB,
                // Keyboards differ in how they compose accents. We hash the composed form, others what was typed.
                password -> Stream.of(Normalizer.normalize(password, Normalizer.Form.NFC), password)
                        .distinct()
                        .anyMatch(form -> MessageDigest.isEqual(expected, argon2(parameters, form, expected.length))));
    }

    static byte[] argon2(Argon2Parameters parameters, String password, int length) {
        Argon2BytesGenerator generator = new Argon2BytesGenerator();
        generator.init(parameters);
        byte[] hash = new byte[length];
        generator.generateBytes(password.getBytes(UTF_8), hash);
        return hash;
    }

    /** {@code hash} is of the form {@code $2b$12$...}, and {@code input} makes what bcrypt got from the password. */
    static PasswordHash bcrypt(String hash, Function<byte[], byte[]> input) {
        int cost = Integer.parseInt(hash.substring(4, 6));
        if (cost < 4) {
            throw new IllegalArgumentException("bcrypt has no such cost");
        }
        return new PasswordHash(
                "bcrypt cost " + cost,
                0,
                cost > MAX_BCRYPT_COST,
                password -> OpenBSDBCrypt.checkPassword(hash, input.apply(password.getBytes(UTF_8))));
    }

    /** {@code sha} is 1, or the digest's length in bits. */
    static PasswordHash pbkdf2(int sha, int rounds, byte[] salt, byte[] expected) {
        if (salt.length == 0) {
            throw new IllegalArgumentException("PBKDF2 needs a salt");
        }
        int bits = expected.length * Byte.SIZE;
        int blockBits = sha == 1 ? 160 : sha;
        // The rounds are run again for each block of the result.
        long allRounds = (long) rounds * ((bits + blockBits - 1) / blockBits);
        return new PasswordHash(
                "PBKDF2 SHA-" + sha + ", " + allRounds + " rounds", 0, allRounds > MAX_PBKDF2_ROUNDS, password -> {
                    try {
                        return MessageDigest.isEqual(
                                expected,
                                SecretKeyFactory.getInstance("PBKDF2WithHmacSHA" + sha)
                                        .generateSecret(new PBEKeySpec(password.toCharArray(), salt, rounds, bits))
                                        .getEncoded());
                    } catch (GeneralSecurityException e) {
                        throw new IllegalStateException("This Java runtime cannot compute PBKDF2.", e);
                    }
                });
    }

    static PasswordHash scrypt(int n, int r, int p, byte[] salt, byte[] expected) {
        if (n < 2 || Integer.bitCount(n) != 1 || r < 1 || p < 1 || (r == 1 && n >= 65_536)) {
            throw new IllegalArgumentException("scrypt has no such parameters");
        }
        // N blocks of 128 r bytes are filled and read, p times; each of the p lanes is held twice.
        long tableKb = (long) n * r / 8;
        return new PasswordHash(
                "scrypt N=" + n + ",r=" + r + ",p=" + p,
                tableKb + (long) p * r / 4,
                2 * tableKb * p > MAX_FILLED_KB,
                password -> MessageDigest.isEqual(
                        expected, SCrypt.generate(password.getBytes(UTF_8), salt, n, r, p, expected.length)));
    }
}
