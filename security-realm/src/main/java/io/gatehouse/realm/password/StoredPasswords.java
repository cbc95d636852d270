package io.gatehouse.realm.password;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;

/**
 * Reads what a user database holds for a password: a salted hash, or an unsalted digest.
 *
 * @param digests the algorithms of unsalted digests that count; likewise their {@code encodings}, hex and base64
 */
public record StoredPasswords(List<String> digests, List<String> encodings) {
    public static final StoredPasswords ANY =
            new StoredPasswords(List.of("MD5", "SHA-1", "SHA-256", "SHA-384", "SHA-512"), List.of("hex", "base64"));

    public sealed interface Reading {}

    public record Usable(PasswordHash hash) implements Reading {}

    /** The account has no password, on purpose. */
    public record Absent() implements Reading {}

    public record Unknown() implements Reading {}

    /** The hash may be good, but is beyond our limits. {@code why} is for the log, and holds no secret. */
    public record TooCostly(String why) implements Reading {}

    public Reading read(String stored) {
        // Django and Unix mark such accounts in this way.
        if (stored.isEmpty() || stored.startsWith("!") || stored.equals("*")) {
            return new Absent();
        }
        return HashFormats.read(stored)
                .or(() -> digest(stored))
                .map(StoredPasswords::withinLimits)
                .orElseGet(Unknown::new);
    }

    private static Reading withinLimits(PasswordHash hash) {
        if (!HashingGate.fits(hash.memoryKb())) {
            return new TooCostly(hash.cost() + " needs more than a quarter of the heap. Start Java with -Xmx"
                    + HashingGate.heapMbFor(hash.memoryKb()) + "m or more, or set a new password.");
        }
        return hash.tooSlow()
                ? new TooCostly(hash.cost() + " would take too long. Set a new password.")
                : new Usable(hash);
    }

    private Optional<PasswordHash> digest(String stored) {
        for (String algorithm : digests) {
            int length = digester(algorithm).getDigestLength();
            Optional<byte[]> expected = decoded(stored, length);
            if (expected.isPresent()) {
                return Optional.of(new PasswordHash(
                        "digest",
                        0,
                        false,
                        password -> MessageDigest.isEqual(
                                expected.get(), digester(algorithm).digest(password.getBytes(UTF_8)))));
            }
        }
        return Optional.empty();
    }

    /** The length tells the algorithms apart. Base64 of a digest does not consist of hex digits alone. */
    private Optional<byte[]> decoded(String stored, int length) {
        if (stored.chars().allMatch(HexFormat::isHexDigit)) {
            return Optional.of(stored)
                    .filter(text -> encodings.contains("hex") && text.length() == 2 * length)
                    .map(HexFormat.of()::parseHex);
        }
        try {
            return Optional.of(Base64.getDecoder().decode(stored))
                    .filter(bytes -> encodings.contains("base64") && bytes.length == length);
        } catch (IllegalArgumentException notBase64) {
            return Optional.empty();
        }
    }

    private static MessageDigest digester(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("This Java runtime has no digest " + algorithm + ".", e);
        }
    }
}
