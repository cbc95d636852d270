package io.gatehouse.ejb.identity;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.auth.AuthConfig;
import io.gatehouse.config.auth.AuthConfig.KeyObjectConfig;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.tokens.Signers;
import java.security.PublicKey;
import java.security.cert.X509Certificate;

/** Loads the KeyObjects of auth.xml. A fault is a {@link KeyboxException}. */
public final class KeyObjects {
    private KeyObjects() {}

    public static X509Certificate certificate(AuthConfig auth, String name) {
        KeyObjectConfig key = requireNonNull(auth.keys().get(name));
        X509Certificate certificate = key.privateKey().isPresent()
                ? credential(auth, name).certificate()
                : reference(auth, key, key.certificate()).signers().get(0);
        PublicKey publicKey = certificate.getPublicKey();
        boolean weak = publicKey instanceof java.security.interfaces.RSAPublicKey rsa
                && rsa.getModulus().bitLength() < 2048;
        if (weak || Signers.algorithms(publicKey).isEmpty()) {
            throw new KeyboxException("tokens need an RSA key of at least 2048 bits, or an EC key");
        }
        return certificate;
    }

    public static Credential credential(AuthConfig auth, String name) {
        KeyObjectConfig key = requireNonNull(auth.keys().get(name));
        return Credential.of(
                reference(auth, key, key.privateKey().orElseThrow()).privateKey(),
                reference(auth, key, key.certificate()).chain());
    }

    public static KeyReference reference(AuthConfig auth, KeyObjectConfig key, String written) {
        return KeyReferences.parse(written, auth.folder(), KeyAccess.ofProcess().withGiven(key.passphrase()));
    }
}
