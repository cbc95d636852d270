package io.gatehouse.keybox.format;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.KeyStoreException;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.bouncycastle.asn1.pkcs.ContentInfo;
import org.bouncycastle.asn1.pkcs.Pfx;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.pkcs.PKCS12PfxPdu;
import org.bouncycastle.pkcs.PKCS12SafeBag;
import org.bouncycastle.pkcs.PKCS12SafeBagFactory;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;

/** PKCS#12 and JKS. */
public final class KeyStores {
    /** A trust store holds no secret; Java merely wants some password for it. */
    public static final String TRUST_PASSWORD = "changeit";

    private record Opened(KeyStore store, String password) {}

    private KeyStores() {}

    public static byte[] ofKey(String type, String alias, Credential credential, String passphrase) {
        return write(
                type,
                passphrase,
                store -> store.setKeyEntry(
                        alias,
                        credential.key(),
                        passphrase.toCharArray(),
                        credential.chain().toArray(X509Certificate[]::new)));
    }

    public static byte[] ofTrusted(String type, Map<String, X509Certificate> byAlias) {
        return write(type, TRUST_PASSWORD, store -> {
            for (Map.Entry<String, X509Certificate> entry : byAlias.entrySet()) {
                // Aliases have no letter case, and labels do.
                String alias = entry.getKey();
                store.setCertificateEntry(
                        store.containsAlias(alias) ? alias + "#" + store.size() : alias, entry.getValue());
            }
        });
    }

    private interface Filler {
        void fill(KeyStore store) throws KeyStoreException;
    }

    private static byte[] write(String type, String password, Filler filler) {
        try {
            KeyStore store = KeyStore.getInstance(type);
            store.load(null, null);
            filler.fill(store);
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            store.store(bytes, password.toCharArray());
            return bytes.toByteArray();
        } catch (GeneralSecurityException | IOException e) {
            throw new KeyboxException("The " + type + " store cannot be written: " + e.getMessage(), e);
        }
    }

    static KeyFile readJks(byte[] bytes, String name, Optional<String> alias, PassphraseSource unlocker) {
        try {
            // Its certificates need no password, and each key has its own.
            KeyStore store = KeyStore.getInstance("JKS");
            store.load(new ByteArrayInputStream(bytes), null);
            return contents(new Opened(store, ""), name, alias, unlocker);
        } catch (GeneralSecurityException | IOException e) {
            throw damaged(name, e);
        }
    }

    static KeyFile readPkcs12(byte[] bytes, String name, Optional<String> alias, PassphraseSource unlocker) {
        new DerivationLimit(name).addPkcs12(bytes);
        Opened opened = load(bytes, name, "")
                .or(() -> load(bytes, name, TRUST_PASSWORD))
                .orElseGet(() -> unlocker.open(name, password -> load(bytes, name, password)));
        try {
            return opened.store.size() == 0 && alias.isEmpty()
                    ? new KeyFile(name, unmarkedCertificates(bytes, opened.password), List.of())
                    : contents(opened, name, alias, unlocker);
        } catch (GeneralSecurityException | IOException | PKCSException e) {
            throw damaged(name, e);
        }
    }

    private static Optional<Opened> load(byte[] bytes, String name, String password) {
        try {
            // Java's own reader takes only ASCII passwords.
            KeyStore store = US_ASCII.newEncoder().canEncode(password)
                    ? KeyStore.getInstance("PKCS12")
                    : bouncyCastleStore(bytes, name, password);
            store.load(new ByteArrayInputStream(bytes), password.toCharArray());
            return Optional.of(new Opened(store, password));
        } catch (GeneralSecurityException | IOException e) {
            return Optional.empty();
        }
    }

    /** This reader decrypts every key as it loads, so those inside encrypted parts are counted first. */
    private static KeyStore bouncyCastleStore(byte[] bytes, String name, String password)
            throws IOException, KeyStoreException {
        List<PKCS12SafeBag> bags;
        try {
            bags = bags(bytes, password);
        } catch (PKCSException | RuntimeException wrongPassword) {
            throw new IOException(wrongPassword);
        }
        DerivationLimit limit = new DerivationLimit(name);
        bags.forEach(bag -> limit.add(bag.toASN1Structure()));
        return KeyStore.getInstance("PKCS12", BouncyCastle.PROVIDER);
    }

    private static KeyFile contents(Opened opened, String name, Optional<String> alias, PassphraseSource unlocker)
            throws GeneralSecurityException {
        List<String> aliases = Collections.list(opened.store.aliases());
        if (alias.isPresent() && !opened.store.containsAlias(alias.get())) {
            throw new KeyboxException(
                    name + " has no alias '" + alias.get() + "'; it has: " + String.join(", ", aliases));
        }
        List<X509Certificate> certificates = new ArrayList<>();
        List<Supplier<KeyFile.Unlocked>> keys = new ArrayList<>();
        for (String each : alias.map(List::of).orElse(aliases)) {
            Certificate[] chain = opened.store.getCertificateChain(each);
            for (Certificate certificate :
                    chain != null ? chain : new Certificate[] {opened.store.getCertificate(each)}) {
                if (certificate != null) {
                    certificates.add(Pem.certificate(certificate.getEncoded()));
                }
            }
            if (opened.store.isKeyEntry(each)) {
                keys.add(() -> key(opened.store, each, opened.password)
                        .orElseGet(() -> unlocker.open(name, password -> key(opened.store, each, password))));
            }
        }
        return new KeyFile(name, certificates, keys);
    }

    private static Optional<KeyFile.Unlocked> key(KeyStore store, String alias, String password) {
        try {
            return store.getKey(alias, password.toCharArray()) instanceof PrivateKey key
                    ? Optional.of(new KeyFile.Unlocked(Pem.privateKey(key.getEncoded()), password))
                    : Optional.empty();
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** Java passes over certificates that have no key and no mark of its own, as in a store made by OpenSSL. */
    private static List<X509Certificate> unmarkedCertificates(byte[] bytes, String password)
            throws IOException, PKCSException {
        List<X509Certificate> found = new ArrayList<>();
        for (PKCS12SafeBag bag : bags(bytes, password)) {
            if (bag.getBagValue() instanceof X509CertificateHolder certificate) {
                found.add(Pem.certificate(certificate.getEncoded()));
            }
        }
        return found;
    }

    private static List<PKCS12SafeBag> bags(byte[] bytes, String password) throws IOException, PKCSException {
        List<PKCS12SafeBag> found = new ArrayList<>();
        for (ContentInfo part : new PKCS12PfxPdu(Pfx.getInstance(DerivationLimit.parse(bytes))).getContentInfos()) {
            PKCS12SafeBagFactory bags = part.getContentType().equals(ContentInfo.encryptedData)
                    ? new PKCS12SafeBagFactory(
                            part,
                            new JcePKCSPBEInputDecryptorProviderBuilder()
                                    .setProvider(BouncyCastle.PROVIDER)
                                    .setTryWrongPKCS12Zero(true)
                                    .build(password.toCharArray()))
                    : new PKCS12SafeBagFactory(part);
            found.addAll(List.of(bags.getSafeBags()));
        }
        return found;
    }

    private static KeyboxException damaged(String name, Exception cause) {
        return new KeyboxException("the key store " + name + " is damaged", cause);
    }
}
