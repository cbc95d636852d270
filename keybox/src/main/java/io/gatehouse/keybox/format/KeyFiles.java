package io.gatehouse.keybox.format;

import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.PemBlock;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.cert.CertificateFactory;
import java.security.cert.X509CRL;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Reads certificates, keys and revocation lists from files that need no search for a passphrase. */
public final class KeyFiles {
    private KeyFiles() {}

    /** At least one certificate. */
    public static List<X509Certificate> certificates(Path file) {
        return open(file, Optional.empty()).requireCertificates();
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

    /** Whether the file is a key store, or has a private key. */
    public static boolean holdsSecrets(Path file) {
        if (file.toString().matches("(?i).*\\.(p12|pfx|jks|keystore|pkcs8)")) {
            return true;
        }
        byte[] bytes = KeyFile.read(file);
        return PemBlock.in(bytes).stream().anyMatch(PemBlock::isPrivateKey) || KeyFile.isBinarySecret(bytes);
    }
}
