package io.gatehouse.keybox;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.stream.Collectors;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/** Turns certificates and keys into DER and PEM, and DER back into them. */
public final class Pem {
    private Pem() {}

    public static X509Certificate certificate(byte[] der) {
        try {
            return (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
        } catch (CertificateException e) {
            throw new KeyboxException("A stored certificate is damaged.", e);
        }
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
