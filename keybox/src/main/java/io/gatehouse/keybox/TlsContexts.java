package io.gatehouse.keybox;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** Makes TLS contexts from certificates and keys. */
public final class TlsContexts {
    private TlsContexts() {}

    /** Trusts these certificates, or the Java runtime's authorities if the list is empty. */
    public static X509TrustManager trusting(List<X509Certificate> anchors) {
        try {
            TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
            factory.init(anchors.isEmpty() ? null : trustStore(anchors));
            return (X509TrustManager) factory.getTrustManagers()[0];
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("The trusted certificates cannot be used: " + e.getMessage(), e);
        }
    }

    public static KeyStore trustStore(List<X509Certificate> anchors) {
        try {
            KeyStore store = KeyStore.getInstance("PKCS12");
            store.load(null, null);
            for (int i = 0; i < anchors.size(); i++) {
                store.setCertificateEntry("anchor-" + i, anchors.get(i));
            }
            return store;
        } catch (GeneralSecurityException | IOException e) {
            throw new KeyboxException("The trusted certificates cannot be stored: " + e.getMessage(), e);
        }
    }

    public static SSLContext create(X509TrustManager trust, Optional<Credential> own) {
        try {

            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys(own).getKeyManagers(), new TrustManager[] {trust}, null);
            return context;
        } catch (GeneralSecurityException e) {
            throw new KeyboxException("TLS cannot be set up: " + e.getMessage(), e);
        }
    }

    /** Also for a key in an HSM. */
    public static KeyManagerFactory keys(Optional<Credential> own) {
        try {
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(own.isPresent() ? CredentialStore.of(own.get()) : null, new char[0]);
            return keys;
        } catch (GeneralSecurityException | IOException e) {
            throw new KeyboxException("TLS cannot be set up: " + e.getMessage(), e);
        }
    }
}
