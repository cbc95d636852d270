package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.Secrets;
import java.io.IOException;
import java.math.BigInteger;
import java.security.KeyPair;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.Map;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.CRLNumber;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.cert.X509v2CRLBuilder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.ContentSigner;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A name and a key that sign certificates and revocation lists. */
@SuppressWarnings("JavaUtilDate") // Bouncy Castle takes dates.
public record Issuer(X500Name name, KeyPair keys) {
    /** Peers whose clocks are a little behind accept what was signed just now. */
    private static final Duration BACKDATING = Duration.ofMinutes(5);

    public static Issuer of(Credential authority) {
        X509Certificate certificate = authority.certificate();
        return new Issuer(
                Subjects.of(certificate.getSubjectX500Principal()),
                new KeyPair(certificate.getPublicKey(), authority.key()));
    }

    public static X509Certificate selfSigned(Profile profile, KeyPair keys, Instant now, Instant end) {
        return new Issuer(profile.subject(), keys).certify(profile, keys.getPublic(), now, end);
    }

    public X509Certificate certify(Profile profile, PublicKey key, Instant now, Instant end) {
        X509v3CertificateBuilder builder = new JcaX509v3CertificateBuilder(
                name,
                new BigInteger(1, Secrets.randomBytes(16)),
                Date.from(now.minus(BACKDATING)),
                Date.from(end),
                profile.subject(),
                key);
        try {
            Extensions extensions = profile.extensions(key).generate();
            for (ASN1ObjectIdentifier type : extensions.getExtensionOIDs()) {
                builder.addExtension(extensions.getExtension(type));
            }
            builder.addExtension(Extension.subjectKeyIdentifier, false, new SubjectKeyIdentifier(identifier(key)))
                    .addExtension(
                            Extension.authorityKeyIdentifier,
                            false,
                            new AuthorityKeyIdentifier(identifier(keys.getPublic())));
            return Pem.certificate(builder.build(signer(keys.getPrivate())).getEncoded());
        } catch (IOException e) {
            throw new KeyboxException("A certificate cannot be made: " + e.getMessage(), e);
        }
    }

    /** In DER. {@code revoked} has the time of revocation for each serial number. */
    public byte[] revocationList(Map<BigInteger, Instant> revoked, long number, Instant now, Instant end) {
        X509v2CRLBuilder builder =
                new X509v2CRLBuilder(name, Date.from(now.minus(BACKDATING))).setNextUpdate(Date.from(end));
        // Backdated too: a verifier passes over a revocation that lies in its future.
        revoked.forEach((serial, time) -> builder.addCRLEntry(serial, Date.from(time.minus(BACKDATING)), 0));
        try {
            return builder.addExtension(
                            Extension.authorityKeyIdentifier,
                            false,
                            new AuthorityKeyIdentifier(identifier(keys.getPublic())))
                    .addExtension(Extension.cRLNumber, false, new CRLNumber(BigInteger.valueOf(number)))
                    .build(signer(keys.getPrivate()))
                    .getEncoded();
        } catch (IOException e) {
            throw new KeyboxException("The revocation list cannot be made: " + e.getMessage(), e);
        }
    }

    /** The key identifier of RFC 5280. */
    public static byte[] identifier(PublicKey key) {
        return Secrets.digest(
                "SHA-1",
                SubjectPublicKeyInfo.getInstance(key.getEncoded())
                        .getPublicKeyData()
                        .getBytes());
    }

    static ContentSigner signer(PrivateKey key) {
        try {
            return new JcaContentSignerBuilder(Credential.signatureFor(key)).build(key);
        } catch (OperatorCreationException | IllegalArgumentException e) {
            throw new KeyboxException("The key cannot sign: " + e.getMessage(), e);
        }
    }
}
