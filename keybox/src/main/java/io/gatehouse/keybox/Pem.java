package io.gatehouse.keybox;

import io.gatehouse.keybox.format.KeyFile;
import io.gatehouse.keybox.format.PassphraseSource;
import io.gatehouse.keybox.format.PemBlock;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Reads certificates, keys and revocation lists from files that need no search for a passphrase, and writes PEM. */
public final class Pem {
    private Pem() {}

    /** At least one certificate. */
    public static List<X509Certificate> certificates(Path file) {
        return open(file, Optional.empty()).requireCertificates();
    }

    public static X509Certificate certificate(byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            throw new KeyboxException("A stored certificate is damaged.", e);
        }
    }

    public static PrivateKey privateKey(Path file) {
        return privateKey(file, Optional.empty());
    }

    public static PrivateKey privateKey(Path file, Optional<String> passphrase) {
        return open(file, passphrase).unlock().key();
    }

    private static KeyFile open(Path file, Optional<String> passphrase) {
        return KeyFile.parse(KeyFile.read(file), file.toString(), PassphraseSource.with(passphrase));
    }

    /** Certificate revocation lists; at least one. */
    public static List<X509CRL> revocationLists(Path file) {
        List<X509CRL> lists = new ArrayList<>();
        try {
            for (byte[] der : PemBlock.encoded(KeyFile.read(file), "CRL")) {
                lists.add((X509CRL) CertificateFactory.getInstance("X.509").generateCRL(new ByteArrayInputStream(der)));
            }
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new KeyboxException(file + " holds no readable revocation list", e);
        }
        if (lists.isEmpty()) {
            throw new KeyboxException(file + " holds no revocation list");
        }
        return List.copyOf(lists);
    }

    public static PrivateKey privateKey(byte[] pkcs8) {
        try {
            return new JcaPEMKeyConverter()
                    .setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC")
                    .getPrivateKey(PrivateKeyInfo.getInstance(pkcs8));
        } catch (IOException e) {
            throw new KeyboxException("A stored private key is damaged.", e);
        }
    }

    /** Whether the file is a key store, or has a private key. */
    public static boolean holdsSecrets(Path file) {
        if (file.toString().matches("(?i).*\\.(p12|pfx|jks|keystore|pkcs8)")) {
            return true;
        }
        byte[] bytes = KeyFile.read(file);
        return PemBlock.in(bytes).stream().anyMatch(PemBlock::isPrivateKey) || KeyFile.isBinarySecret(bytes);
    }

    public static byte[] der(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateEncodingException e) {
            throw new KeyboxException("The certificate cannot be encoded.", e);
        }
    }

    public static String write(List<X509Certificate> certificates) {
        return certificates.stream()
                .map(each -> PemBlock.of("CERTIFICATE", der(each)).text())
                .collect(Collectors.joining());
    }

    /** Not encrypted. */
    public static String write(PrivateKey key) {
        return PemBlock.of("PRIVATE KEY", key.getEncoded()).text();
    }
}
