package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;

/**
 * Checks a password against what a user database holds: Argon2id, bcrypt, PBKDF2 or an unsalted digest.
 *
 * @param digests the algorithms of unsalted digests that count; likewise their {@code encodings}, hex and base64
 */
public record StoredPasswords(List<String> digests, List<String> encodings) {
    public static final int MAX_LENGTH = 1024;
    public static final StoredPasswords ANY =
            new StoredPasswords(List.of("MD5", "SHA-1", "SHA-256", "SHA-384", "SHA-512"), List.of("hex", "base64"));

    private static final Pattern BCRYPT =
            Pattern.compile("(?:\\{bcrypt})?(\\$2[aby]\\$(?:0[4-9]|1[0-6])\\$[./A-Za-z0-9]{53})");
    /** As Jakarta Security, Django and passlib write it. */
    private static final Pattern PBKDF2 = Pattern.compile(
            "(PBKDF2WithHmacSHA|pbkdf2_sha|\\$pbkdf2-sha)(1|224|256|384|512)[:$]([1-9]\\d{0,6})[:$]([^:$]+)[:$]([\\w+/.=]{22,})");

    public boolean matches(String password, String stored) {
        try {
            Matcher bcrypt = BCRYPT.matcher(stored);
            Matcher pbkdf2 = PBKDF2.matcher(stored);
            if (bcrypt.matches()) {
                return OpenBSDBCrypt.checkPassword(bcrypt.group(1), password.getBytes(UTF_8));
            }
            if (pbkdf2.matches()) {
                return matchesPbkdf2(password, pbkdf2);
            }
            return Argon2id.isHash(stored) ? Argon2id.matches(password, stored) : matchesDigest(password, stored);
        } catch (GeneralSecurityException | IllegalArgumentException damaged) {
            return false;
        }
    }

    /** The same for all hashes that take equally long to check. */
    public static String costClass(String stored) {
        Matcher pbkdf2 = PBKDF2.matcher(stored);
        if (pbkdf2.matches()) {
            return "pbkdf2 " + pbkdf2.group(2) + " " + pbkdf2.group(3);
        }
        return Argon2id.isHash(stored)
                ? stored.split("\\$")[3]
                : BCRYPT.matcher(stored).matches() ? stored.split("\\$")[2] : "digest";
    }

    private static boolean matchesPbkdf2(String password, Matcher hash) throws GeneralSecurityException {
        byte[] salt = hash.group(1).equals("pbkdf2_sha") ? hash.group(4).getBytes(UTF_8) : base64(hash.group(4));
        byte[] expected = base64(hash.group(5));
        PBEKeySpec spec = new PBEKeySpec(
                password.toCharArray(), salt, Integer.parseInt(hash.group(3)), expected.length * Byte.SIZE);
        return MessageDigest.isEqual(
                expected,
                SecretKeyFactory.getInstance("PBKDF2WithHmacSHA" + hash.group(2))
                        .generateSecret(spec)
                        .getEncoded());
    }

    private static byte[] base64(String text) {
        return Base64.getDecoder().decode(text.replace('.', '+'));
    }

    private boolean matchesDigest(String password, String stored) throws NoSuchAlgorithmException {
        boolean matches = false;
        for (String algorithm : digests) {
            byte[] digest = MessageDigest.getInstance(algorithm).digest(password.getBytes(UTF_8));
            matches |= encodings.contains("hex")
                    && same(HexFormat.of().formatHex(digest), stored.toLowerCase(Locale.ROOT));
            matches |= encodings.contains("base64") && same(Base64.getEncoder().encodeToString(digest), stored);
        }
        return matches;
    }

    private static boolean same(String one, String other) {
        return MessageDigest.isEqual(one.getBytes(UTF_8), other.getBytes(UTF_8));
    }
}
