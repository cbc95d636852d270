package io.gatehouse.keybox.format;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PemBlock;
import io.gatehouse.keybox.Secrets;
import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.util.Optional;
import javax.crypto.Cipher;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.EncryptionScheme;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.openssl.PEMEncryptedKeyPair;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** Private keys under a passphrase. Written as PKCS#8 with PBKDF2 and AES-256; read in every form that OpenSSL has had. */
public final class EncryptedKeys {
    public static final String LABEL = "ENCRYPTED PRIVATE KEY";
    static final int ITERATIONS = 100_000;
    static final int KEY_BYTES = 32;
    static final int BLOCK_BYTES = 16;
    private static final AlgorithmIdentifier HMAC_SHA256 =
            new AlgorithmIdentifier(PKCSObjectIdentifiers.id_hmacWithSHA256, DERNull.INSTANCE);

    private EncryptedKeys() {}

    /** In DER. */
    public static byte[] encrypt(PrivateKey key, String passphrase) {
        byte[] salt = Secrets.randomBytes(BLOCK_BYTES);
        byte[] vector = Secrets.randomBytes(BLOCK_BYTES);
        PBES2Parameters scheme = new PBES2Parameters(
                new KeyDerivationFunc(PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(salt, ITERATIONS, HMAC_SHA256)),
                new EncryptionScheme(NISTObjectIdentifiers.id_aes256_CBC, new DEROctetString(vector)));
        try {
            return new EncryptedPrivateKeyInfo(
                            new AlgorithmIdentifier(PKCSObjectIdentifiers.id_PBES2, scheme),
                            aes(
                                    Cipher.ENCRYPT_MODE,
                                    derive(passphrase, salt, ITERATIONS, KEY_BYTES),
                                    vector,
                                    key.getEncoded()))
                    .getEncoded();
        } catch (GeneralSecurityException | IOException e) {
            throw new KeyboxException("The key cannot be encrypted: " + e.getMessage(), e);
        }
    }

    static byte[] derive(String passphrase, byte[] salt, int iterations, int length) throws GeneralSecurityException {
        return SecretKeyFactory.getInstance("PBKDF2WithHmacSHA256")
                .generateSecret(new PBEKeySpec(passphrase.toCharArray(), salt, iterations, 8 * length))
                .getEncoded();
    }

    static byte[] aes(int mode, byte[] key, byte[] vector, byte[] input) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
        cipher.init(mode, new SecretKeySpec(key, "AES"), new IvParameterSpec(vector));
        return cipher.doFinal(input);
    }

    /** Asks the unlocker only if the key is encrypted. */
    static PrivateKey read(PemBlock block, String what, PassphraseSource unlocker) {
        Object parsed;
        try (PEMParser parser = new PEMParser(new StringReader(block.text()))) {
            parsed = parser.readObject();
            if (parsed instanceof PEMKeyPair pair) {
                return Pem.privateKey(pair.getPrivateKeyInfo().getEncoded());
            }
            if (parsed instanceof PrivateKeyInfo plain) {
                return Pem.privateKey(plain.getEncoded());
            }
        } catch (IOException | RuntimeException e) {
            throw new KeyboxException(what + " is damaged, or of an unknown kind", e);
        }
        if (parsed instanceof PKCS8EncryptedPrivateKeyInfo sealed) {
            new DerivationLimit(what).add(sealed.getEncryptionAlgorithm());
        }
        return unlocker.open(what, passphrase -> decrypt(parsed, passphrase));
    }

    private static Optional<PrivateKey> decrypt(Object parsed, String passphrase) {
        try {
            return Optional.of(Pem.privateKey(
                    parsed instanceof PEMEncryptedKeyPair traditional
                            ? traditional
                                    .decryptKeyPair(new BcPEMDecryptorProvider(passphrase.toCharArray()))
                                    .getPrivateKeyInfo()
                                    .getEncoded()
                            : decrypt((PKCS8EncryptedPrivateKeyInfo) parsed, passphrase)));
        } catch (IOException | PKCSException | GeneralSecurityException | RuntimeException e) {
            // These formats have no checksum, so a wrong passphrase shows as any kind of damage.
            return Optional.empty();
        }
    }

    private static byte[] decrypt(PKCS8EncryptedPrivateKeyInfo sealed, String passphrase)
            throws IOException, PKCSException, GeneralSecurityException {
        // The usual scheme needs no provider of Bouncy Castle's, which would double the time of a command.
        if (sealed.getEncryptionAlgorithm().getAlgorithm().equals(PKCSObjectIdentifiers.id_PBES2)) {
            PBES2Parameters scheme =
                    PBES2Parameters.getInstance(sealed.getEncryptionAlgorithm().getParameters());
            if (scheme.getKeyDerivationFunc().getAlgorithm().equals(PKCSObjectIdentifiers.id_PBKDF2)
                    && scheme.getEncryptionScheme().getAlgorithm().equals(NISTObjectIdentifiers.id_aes256_CBC)) {
                PBKDF2Params derivation =
                        PBKDF2Params.getInstance(scheme.getKeyDerivationFunc().getParameters());
                if (derivation.getPrf().equals(HMAC_SHA256)) {
                    return aes(
                            Cipher.DECRYPT_MODE,
                            derive(
                                    passphrase,
                                    derivation.getSalt(),
                                    derivation.getIterationCount().intValueExact(),
                                    KEY_BYTES),
                            ASN1OctetString.getInstance(
                                            scheme.getEncryptionScheme().getParameters())
                                    .getOctets(),
                            sealed.getEncryptedData());
                }
            }
        }
        return sealed.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                        .setProvider(BouncyCastle.PROVIDER)
                        .build(passphrase.toCharArray()))
                .getEncoded();
    }
}
