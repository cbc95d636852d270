package io.gatehouse.keybox;

import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;

/** Where a certificate or key is: a PEM file, or {@code store.p12?alias=name} in a PKCS#12 or JKS store. */
public record KeyReference(Path file, Optional<String> alias) {

    public static KeyReference parse(String written, Path base) {
        String[] parts = written.split("\\?alias=", 2);
        return new KeyReference(base.resolve(parts[0]), parts.length == 2 ? Optional.of(parts[1]) : Optional.empty());
    }

    public List<X509Certificate> certificates(Optional<String> passphrase) {
        if (alias.isEmpty()) {
            return Pem.certificates(file);
        }
        try {
            if (open(passphrase).getCertificate(alias.get()) instanceof X509Certificate certificate) {
                return List.of(certificate);
            }
            throw new KeyboxException(file + " has no certificate under the alias '" + alias.get() + "'");
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw unreadable(e);
        }
    }

    public PrivateKey privateKey(Optional<String> passphrase) {
        if (alias.isEmpty()) {
            return Pem.privateKey(file, passphrase);
        }
        try {
            if (open(passphrase).getKey(alias.get(), passphrase.orElse("").toCharArray()) instanceof PrivateKey key) {
                return key;
            }
            throw new KeyboxException(file + " has no private key under the alias '" + alias.get() + "'");
        } catch (GeneralSecurityException | IOException | IllegalArgumentException e) {
            throw unreadable(e);
        }
    }

    private KeyStore open(Optional<String> passphrase) throws GeneralSecurityException, IOException {
        return KeyStore.getInstance(
                file.toFile(), passphrase.map(String::toCharArray).orElse(null));
    }

    private KeyboxException unreadable(Exception cause) {
        return new KeyboxException("the key store " + file + " cannot be opened: " + cause.getMessage(), cause);
    }
}
