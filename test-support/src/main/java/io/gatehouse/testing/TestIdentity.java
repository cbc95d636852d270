package io.gatehouse.testing;

import java.io.IOException;
import java.io.OutputStream;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v2CRLBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;
import org.jspecify.annotations.Nullable;

/** A key with its certificate chain, leaf first. */
@SuppressWarnings("JavaUtilDate") // Bouncy Castle takes dates.
public record TestIdentity(PrivateKey key, List<X509Certificate> chain) {
    public static final String STORE_PASSWORD = "only-for-tests";

    /** {@code keyType} is RSA or EC. */
    public static TestIdentity authority(String name, String keyType) {
        return make(name, keyType, true, null, 30, host(name));
    }

    public TestIdentity subordinate(String name) {
        return subordinate(name, 30);
    }

    /** With no days left it has just expired. */
    public TestIdentity subordinate(String name, int daysLeft) {
        return make(name, "EC", true, this, daysLeft, host(name));
    }

    /** The name is also its host name. */
    public TestIdentity issue(String name) {
        return make(name, "EC", false, this, 30, host(name));
    }

    /** For servers with GnuTLS, which cannot read an EC key as Java writes it. */
    public TestIdentity issueWithRsa(String name) {
        return make(name, "RSA", false, this, 30, host(name));
    }

    /** The mail addresses are its alternative names. */
    public TestIdentity issueForMail(String name, String... addresses) {
        GeneralName[] names = Stream.of(addresses)
                .map(address -> new GeneralName(GeneralName.rfc822Name, address))
                .toArray(GeneralName[]::new);
        return make(name, "EC", false, this, 30, new GeneralNames(names));
    }

    private static GeneralNames host(String name) {
        return new GeneralNames(new GeneralName(GeneralName.dNSName, name));
    }

    private static TestIdentity make(
            String name,
            String keyType,
            boolean authority,
            @Nullable TestIdentity issuer,
            int daysLeft,
            GeneralNames otherNames) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(keyType);
            generator.initialize(keyType.equals("RSA") ? 2048 : 256);
            KeyPair keys = generator.generateKeyPair();
            X500Name subject = new X500Name("CN=" + name);
            X509Certificate made = new JcaX509CertificateConverter()
                    .getCertificate(new JcaX509v3CertificateBuilder(
                                    issuer == null
                                            ? subject
                                            : new X500Name(issuer.certificate()
                                                    .getSubjectX500Principal()
                                                    .getName()),
                                    new BigInteger(64, new SecureRandom()),
                                    daysFromNow(-1),
                                    daysFromNow(daysLeft),
                                    subject,
                                    keys.getPublic())
                            .addExtension(Extension.basicConstraints, true, new BasicConstraints(authority))
                            .addExtension(Extension.subjectAlternativeName, false, otherNames)
                            .build(signer(issuer == null ? keys.getPrivate() : issuer.key)));
            return new TestIdentity(
                    keys.getPrivate(),
                    Stream.concat(Stream.of(made), issuer == null ? Stream.empty() : issuer.chain.stream())
                            .toList());
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }

    private static ContentSigner signer(PrivateKey key) {
        try {
            return new JcaContentSignerBuilder(key.getAlgorithm().equals("RSA") ? "SHA256withRSA" : "SHA256withECDSA")
                    .build(key);
        } catch (OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Date daysFromNow(int days) {
        return Date.from(Instant.now().plus(Duration.ofDays(days)));
    }

    public X509Certificate certificate() {
        return chain.get(0);
    }

    public String certificatePem() throws GeneralSecurityException {
        return pem("CERTIFICATE", certificate().getEncoded());
    }

    public String keyPem() {
        return pem("PRIVATE KEY", key.getEncoded());
    }

    public String revocationListPem(TestIdentity... revoked) throws IOException {
        X509v2CRLBuilder list = new JcaX509v2CRLBuilder(certificate(), daysFromNow(-1)).setNextUpdate(daysFromNow(1));
        Stream.of(revoked).forEach(each -> list.addCRLEntry(each.certificate().getSerialNumber(), daysFromNow(-1), 1));
        return pem("X509 CRL", list.build(signer(key)).getEncoded());
    }

    public static String pem(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der) + "\n-----END " + label + "-----\n";
    }

    /** Holds the key under the alias "gatehouse". */
    public KeyStore keyStore() throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        store.setKeyEntry("gatehouse", key, STORE_PASSWORD.toCharArray(), chain.toArray(X509Certificate[]::new));
        return store;
    }

    public KeyStore trustStore() throws GeneralSecurityException, IOException {
        KeyStore store = emptyStore();
        store.setCertificateEntry("authority", certificate());
        return store;
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("PKCS12");
        store.load(null, null);
        return store;
    }

    public static Path save(KeyStore store, Path file) throws GeneralSecurityException, IOException {
        try (OutputStream out = Files.newOutputStream(file)) {
            store.store(out, STORE_PASSWORD.toCharArray());
        }
        return file;
    }

    /** Trusts this certificate, and shows {@code own} if there is one. */
    public SSLContext trustingContext(@Nullable TestIdentity own) {
        return context(certificate(), own);
    }

    public static SSLContext context(X509Certificate trusted, @Nullable TestIdentity own) {
        try {
            KeyStore anchors = emptyStore();
            anchors.setCertificateEntry("trusted", trusted);
            TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
            trust.init(anchors);
            KeyManagerFactory keys = KeyManagerFactory.getInstance("SunX509");
            keys.init(own == null ? emptyStore() : own.keyStore(), STORE_PASSWORD.toCharArray());
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(keys.getKeyManagers(), trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException(e);
        }
    }
}
