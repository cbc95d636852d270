package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.KeyboxException;
import java.io.IOException;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;

/** What a certificate may be used for. */
public enum CertificateType {
    /** TLS server and client. */
    NODE,
    /** TLS client, and mail. */
    USER,
    ENC,
    SIGN,
    CA;

    private static final int DIGITAL_SIGNATURE = 0;
    private static final int NON_REPUDIATION = 1;

    /** The nearest type. */
    public static CertificateType of(X509Certificate certificate) {
        try {
            List<String> purposes = certificate.getExtendedKeyUsage();
            boolean[] usage = certificate.getKeyUsage();
            if (purposes != null) {
                return purposes.contains(KeyPurposeId.id_kp_serverAuth.getId()) ? NODE : USER;
            }
            return usage == null ? NODE : !usage[DIGITAL_SIGNATURE] ? ENC : usage[NON_REPUDIATION] ? SIGN : NODE;
        } catch (CertificateException e) {
            throw new KeyboxException("The certificate's purposes cannot be read.", e);
        }
    }

    void addTo(ExtensionsGenerator extensions, PublicKey key) throws IOException {
        boolean rsa = key.getAlgorithm().equals("RSA");
        int usage = switch (this) {
            case NODE -> KeyUsage.digitalSignature | (rsa ? KeyUsage.keyEncipherment : 0);
            case USER -> KeyUsage.digitalSignature | (rsa ? KeyUsage.keyEncipherment : KeyUsage.keyAgreement);
            case ENC -> rsa ? KeyUsage.keyEncipherment | KeyUsage.dataEncipherment : KeyUsage.keyAgreement;
            case SIGN -> KeyUsage.digitalSignature | KeyUsage.nonRepudiation;
            case CA -> KeyUsage.keyCertSign | KeyUsage.cRLSign;
        };
        extensions.addExtension(Extension.basicConstraints, true, new BasicConstraints(this == CA));
        extensions.addExtension(Extension.keyUsage, true, new KeyUsage(usage));
        if (this == NODE || this == USER) {
            extensions.addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(new KeyPurposeId[] {
                this == NODE ? KeyPurposeId.id_kp_serverAuth : KeyPurposeId.id_kp_emailProtection,
                KeyPurposeId.id_kp_clientAuth
            }));
        }
    }
}
