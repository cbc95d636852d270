package io.gatehouse.keybox;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.KeyStoreSpi;
import java.security.Provider;
import java.security.Security;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.Collections;
import java.util.Date;
import java.util.Enumeration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows one credential as a read-only key store. A real store would have to encode the key, which a token forbids. */
@SuppressWarnings({"JavaUtilDate", "JdkObsolete"}) // The interface is that old.
public final class CredentialStore extends KeyStoreSpi {
    public static final String ALIAS = "gatehouse";
    public static final String TYPE = "GATEHOUSE";

    private final Credential credential;

    private CredentialStore(Credential credential) {
        this.credential = credential;
    }

    static KeyStore of(Credential credential) throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance(TYPE, new Offer(credential));
        store.load(null, null);
        return store;
    }

    /** From now on every key store of {@link #TYPE} in this process holds the credential, whatever file it loads. */
    public static void offer(Credential credential) {
        Security.removeProvider(TYPE);
        Security.addProvider(new Offer(credential));
    }

    private static final class Offer extends Provider {
        private static final long serialVersionUID = 1L;

        Offer(Credential credential) {
            super(TYPE, "1", "One credential as a key store");
            putService(new Service(this, "KeyStore", TYPE, CredentialStore.class.getName(), null, null) {
                @Override
                public Object newInstance(@Nullable Object parameter) {
                    return new CredentialStore(credential);
                }
            });
        }
    }

    @Override
    public @Nullable Key engineGetKey(String alias, char[] password) {
        return engineContainsAlias(alias) ? credential.key() : null;
    }

    @Override
    public Certificate @Nullable [] engineGetCertificateChain(String alias) {
        return engineContainsAlias(alias) ? credential.chain().toArray(X509Certificate[]::new) : null;
    }

    @Override
    public @Nullable Certificate engineGetCertificate(String alias) {
        return engineContainsAlias(alias) ? credential.certificate() : null;
    }

    @Override
    public Date engineGetCreationDate(String alias) {
        return credential.certificate().getNotBefore();
    }

    @Override
    public Enumeration<String> engineAliases() {
        return Collections.enumeration(List.of(ALIAS));
    }

    @Override
    public boolean engineContainsAlias(String alias) {
        return ALIAS.equals(alias);
    }

    @Override
    public int engineSize() {
        return 1;
    }

    @Override
    public boolean engineIsKeyEntry(String alias) {
        return engineContainsAlias(alias);
    }

    @Override
    public boolean engineIsCertificateEntry(String alias) {
        return false;
    }

    @Override
    public @Nullable String engineGetCertificateAlias(Certificate certificate) {
        return credential.certificate().equals(certificate) ? ALIAS : null;
    }

    @Override
    public void engineLoad(InputStream stream, char[] password) {}

    @Override
    public void engineSetKeyEntry(String alias, Key key, char[] password, Certificate[] chain)
            throws KeyStoreException {
        throw readOnly();
    }

    @Override
    public void engineSetKeyEntry(String alias, byte[] key, Certificate[] chain) throws KeyStoreException {
        throw readOnly();
    }

    @Override
    public void engineSetCertificateEntry(String alias, Certificate certificate) throws KeyStoreException {
        throw readOnly();
    }

    @Override
    public void engineDeleteEntry(String alias) throws KeyStoreException {
        throw readOnly();
    }

    @Override
    public void engineStore(OutputStream stream, char[] password) throws IOException {
        throw new IOException(readOnly());
    }

    private static KeyStoreException readOnly() {
        return new KeyStoreException("This key store cannot be changed or saved.");
    }
}
