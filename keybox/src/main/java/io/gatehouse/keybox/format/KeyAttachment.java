package io.gatehouse.keybox.format;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.Secrets;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Optional;
import javax.crypto.Cipher;
import org.bouncycastle.crypto.generators.OpenSSLPBEParametersGenerator;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;

/** Random bytes that travel, encrypted as by {@code openssl enc}, behind a private key in its PEM file. */
public final class KeyAttachment {
    private static final String LABEL = "NEVISKEYBOX KEY ATTACHEMENT";
    private static final String FORMAT =
            "Attachment format 1: openssl enc -aes-256-cbc -pbkdf2 -iter " + EncryptedKeys.ITERATIONS;
    private static final byte[] MAGIC = "Salted__".getBytes(US_ASCII);
    private static final int SALT_BYTES = 8;

    private KeyAttachment() {}

    public static String write(byte[] secret, String passphrase) {
        byte[] salt = Secrets.randomBytes(SALT_BYTES);
        byte[] sealed = org.bouncycastle.util.Arrays.concatenate(
                MAGIC, salt, crypt(Cipher.ENCRYPT_MODE, secret, passphrase, salt, true));
        return FORMAT + "\n" + PemBlock.of(LABEL, sealed).text();
    }

    public static boolean isIn(byte[] file) {
        return find(file).isPresent();
    }

    /** The passphrase is the one that opened the key in front. */
    public static Optional<byte[]> read(byte[] file, String passphrase) {
        int start = MAGIC.length + SALT_BYTES;
        return find(file)
                .map(PemBlock::der)
                .map(block -> crypt(
                        Cipher.DECRYPT_MODE,
                        Arrays.copyOfRange(block, Math.min(start, block.length), Math.max(start + 1, block.length)),
                        passphrase,
                        Arrays.copyOfRange(Arrays.copyOf(block, start), MAGIC.length, start),
                        PemBlock.ascii(file).contains(FORMAT)));
    }

    private static Optional<PemBlock> find(byte[] file) {
        return PemBlock.in(file).stream()
                .filter(block -> block.label().equals(LABEL))
                .findFirst();
    }

    private static byte[] crypt(int mode, byte[] input, String passphrase, byte[] salt, boolean current) {
        int keyBytes = EncryptedKeys.KEY_BYTES;
        try {
            if (current) {
                byte[] both = EncryptedKeys.derive(
                        passphrase, salt, EncryptedKeys.ITERATIONS, keyBytes + EncryptedKeys.BLOCK_BYTES);
                return EncryptedKeys.aes(
                        mode, Arrays.copyOf(both, keyBytes), Arrays.copyOfRange(both, keyBytes, both.length), input);
            }
            // Without the format line it is from OpenSSL 1.0, which derived keys with MD5.
            OpenSSLPBEParametersGenerator old = new OpenSSLPBEParametersGenerator();
            old.init(passphrase.getBytes(UTF_8), salt);
            ParametersWithIV both =
                    (ParametersWithIV) old.generateDerivedParameters(8 * keyBytes, 8 * EncryptedKeys.BLOCK_BYTES);
            return EncryptedKeys.aes(mode, ((KeyParameter) both.getParameters()).getKey(), both.getIV(), input);
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("The key's attachment is damaged.", e);
        }
    }
}
