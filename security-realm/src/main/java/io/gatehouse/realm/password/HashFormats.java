package io.gatehouse.realm.password;

import static java.lang.Integer.parseInt;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.crypto.digests.SHA256Digest;
import org.bouncycastle.crypto.macs.HMac;
import org.bouncycastle.crypto.params.Argon2Parameters;
import org.bouncycastle.crypto.params.KeyParameter;

/** The ways in which frameworks write salted hashes. */
final class HashFormats {
    private static final int MAX_LENGTH = 2048;
    private static final String NUMBER = "([1-9]\\d{0,8})";
    private static final String SMALL = "([1-9]\\d{0,2})";
    private static final String SHA = "(1|224|256|384|512)";
    private static final String SALT = "([^:$]+)";
    private static final String HASH = "([\\w+/.=]{22,})";
    private static final String HEX_HASH = "(\\p{XDigit}{32,})";
    private static final String BCRYPT = "(\\$2[aby]\\$\\d\\d\\$[./A-Za-z0-9]{53})";
    private static final String BCRYPT_PARTS = "(\\d\\d?)\\$([./A-Za-z0-9]{22})\\$([./A-Za-z0-9]{31})";
    /** What Spring Security, LDAP servers and Django put before a hash that names its algorithm itself. */
    private static final Pattern LABEL =
            Pattern.compile("^(?:(?i:\\{(?:argon2|bcrypt|scrypt|crypt)(?:@\\w+)?})|argon2|bcrypt\\$)(?=\\$)");

    private record Format(Pattern pattern, Function<MatchResult, PasswordHash> reader) {
        Format(String pattern, Function<MatchResult, PasswordHash> reader) {
            this(Pattern.compile(pattern), reader);
        }
    }

    private static final List<Format> FORMATS = List.of(
            new Format(
                    "\\$argon2(id|i|d)(?:\\$v=(16|19))?\\$m=" + NUMBER + ",t=" + NUMBER + ",p=" + SMALL + "\\$" + SALT
                            + "\\$" + HASH,
                    HashFormats::argon2),
            new Format(BCRYPT, m -> PasswordHash.bcrypt(m.group(1), password -> password)),
            // Jakarta Security, passlib and LDAP
            new Format(
                    "(?:PBKDF2WithHmacSHA|\\$pbkdf2-sha)" + SHA + "[:$]" + NUMBER + "[:$]" + SALT + "[:$]" + HASH,
                    m -> pbkdf2(m, base64(m.group(3)), base64(m.group(4)))),
            new Format(
                    "(?:\\$pbkdf2\\$|\\{PBKDF2(?:-SHA" + SHA + ")?})" + NUMBER + "\\$" + SALT + "\\$" + HASH,
                    m -> pbkdf2(m, base64(m.group(3)), base64(m.group(4)))),
            // passlib
            new Format("\\$bcrypt-sha256\\$(2[ab])," + BCRYPT_PARTS, m -> bcryptOfBase64(m, HashFormats::sha256)),
            new Format(
                    "\\$bcrypt-sha256\\$v=2,t=(2b),r=" + BCRYPT_PARTS,
                    m -> bcryptOfBase64(m, password -> hmacSha256(text(m.group(3)), password))),
            new Format(
                    "\\$scrypt\\$ln=([12]?\\d),r=" + SMALL + ",p=" + SMALL + "\\$" + SALT + "\\$" + HASH,
                    m -> scrypt(
                            1 << parseInt(m.group(1)), m.group(2), m.group(3), base64(m.group(4)), base64(m.group(5)))),
            // Django
            new Format(
                    "pbkdf2_sha" + SHA + "[:$]" + NUMBER + "[:$]" + SALT + "[:$]" + HASH,
                    m -> pbkdf2(m, text(m.group(3)), base64(m.group(4)))),
            new Format(
                    "bcrypt_sha256\\$" + BCRYPT,
                    m -> PasswordHash.bcrypt(
                            m.group(1), password -> text(HexFormat.of().formatHex(sha256(password))))),
            new Format(
                    "scrypt\\$" + NUMBER + "\\$" + SALT + "\\$" + SMALL + "\\$" + SMALL + "\\$" + HASH,
                    m -> scrypt(parseInt(m.group(1)), m.group(3), m.group(4), text(m.group(2)), base64(m.group(5)))),
            // Werkzeug
            new Format(
                    "pbkdf2:sha" + SHA + ":" + NUMBER + "\\$" + SALT + "\\$" + HEX_HASH,
                    m -> pbkdf2(m, text(m.group(3)), hex(m.group(4)))),
            new Format(
                    "scrypt:" + NUMBER + ":" + SMALL + ":" + SMALL + "\\$" + SALT + "\\$" + HEX_HASH,
                    m -> scrypt(parseInt(m.group(1)), m.group(2), m.group(3), text(m.group(4)), hex(m.group(5)))),
            // Spring Security, which does not write PBKDF2's parameters: these are what its ids stand for.
            new Format(
                    "\\{pbkdf2}(\\p{XDigit}{16})(\\p{XDigit}{64})",
                    m -> PasswordHash.pbkdf2(1, 185_000, hex(m.group(1)), hex(m.group(2)))),
            new Format(
                    "\\{pbkdf2(?:@SpringSecurity_v5_8)?}(\\p{XDigit}{32})(\\p{XDigit}{64})",
                    m -> PasswordHash.pbkdf2(256, 310_000, hex(m.group(1)), hex(m.group(2)))),
            new Format("\\$(1?\\p{XDigit}{5})\\$" + SALT + "\\$" + HASH, HashFormats::springScrypt));

    private HashFormats() {}

    /** Nothing for an unknown format or a damaged hash. */
    static Optional<PasswordHash> read(String stored) {
        if (stored.length() > MAX_LENGTH) {
            return Optional.empty();
        }
        String bare = LABEL.matcher(stored).replaceFirst("");
        try {
            for (Format format : FORMATS) {
                Matcher matcher = format.pattern.matcher(bare);
                if (matcher.matches()) {
                    return Optional.of(format.reader.apply(matcher.toMatchResult()));
                }
            }
            return Optional.empty();
        } catch (IllegalArgumentException damaged) {
            return Optional.empty();
        }
    }

    private static PasswordHash argon2(MatchResult m) {
        int type = switch (m.group(1)) {
            case "id" -> Argon2Parameters.ARGON2_id;
            case "i" -> Argon2Parameters.ARGON2_i;
            default -> Argon2Parameters.ARGON2_d;
        };
        return PasswordHash.argon2(
                new Argon2Parameters.Builder(type)
                        .withVersion(parseInt(requireNonNullElse(m.group(2), "16")))
                        .withMemoryAsKB(parseInt(m.group(3)))
                        .withIterations(parseInt(m.group(4)))
                        .withParallelism(parseInt(m.group(5)))
                        .withSalt(base64(m.group(6)))
                        .build(),
                base64(m.group(7)));
    }

    /** The first two groups are the digest and the rounds. */
    private static PasswordHash pbkdf2(MatchResult m, byte[] salt, byte[] hash) {
        return PasswordHash.pbkdf2(parseInt(requireNonNullElse(m.group(1), "1")), parseInt(m.group(2)), salt, hash);
    }

    /** The groups are bcrypt's variant, cost, salt and hash. */
    private static PasswordHash bcryptOfBase64(MatchResult m, Function<byte[], byte[]> digest) {
        String cost = m.group(2).length() == 1 ? "0" + m.group(2) : m.group(2);
        return PasswordHash.bcrypt(
                "$" + m.group(1) + "$" + cost + "$" + m.group(3) + m.group(4),
                digest.andThen(Base64.getEncoder()::encode));
    }

    private static PasswordHash scrypt(int n, String r, String p, byte[] salt, byte[] hash) {
        return PasswordHash.scrypt(n, parseInt(r), parseInt(p), salt, hash);
    }

    /** One byte each holds the logarithm of N, r and p. */
    private static PasswordHash springScrypt(MatchResult m) {
        int packed = parseInt(m.group(1), 16);
        return PasswordHash.scrypt(
                1 << (packed >> 16), (packed >> 8) & 0xff, packed & 0xff, base64(m.group(2)), base64(m.group(3)));
    }

    private static byte[] sha256(byte[] input) {
        SHA256Digest digest = new SHA256Digest();
        digest.update(input, 0, input.length);
        byte[] result = new byte[digest.getDigestSize()];
        digest.doFinal(result, 0);
        return result;
    }

    private static byte[] hmacSha256(byte[] key, byte[] input) {
        HMac mac = new HMac(new SHA256Digest());
        mac.init(new KeyParameter(key));
        mac.update(input, 0, input.length);
        byte[] result = new byte[mac.getMacSize()];
        mac.doFinal(result, 0);
        return result;
    }

    /** passlib writes a dot for the plus. */
    private static byte[] base64(String text) {
        return Base64.getDecoder().decode(text.replace('.', '+'));
    }

    private static byte[] hex(String text) {
        return HexFormat.of().parseHex(text);
    }

    private static byte[] text(String text) {
        return text.getBytes(UTF_8);
    }
}
