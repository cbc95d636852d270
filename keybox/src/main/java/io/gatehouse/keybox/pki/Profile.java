package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.Pem;
import java.io.IOException;
import java.security.PublicKey;
import java.security.cert.X509Certificate;
import java.util.List;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;

/** What a certificate says about its holder. */
public record Profile(X500Name subject, List<GeneralName> alternativeNames, CertificateType type) {
    public static Profile of(X509Certificate certificate) {
        return new Profile(
                Subjects.of(certificate.getSubjectX500Principal()),
                AlternativeNames.in(org.bouncycastle.asn1.x509.Certificate.getInstance(Pem.der(certificate))
                        .getTBSCertificate()
                        .getExtensions()),
                CertificateType.of(certificate));
    }

    ExtensionsGenerator extensions(PublicKey key) throws IOException {
        ExtensionsGenerator extensions = new ExtensionsGenerator();
        type.addTo(extensions, key);
        if (!alternativeNames.isEmpty()) {
            extensions.addExtension(
                    Extension.subjectAlternativeName,
                    subject.getRDNs().length == 0,
                    new GeneralNames(alternativeNames.toArray(GeneralName[]::new)));
        }
        return extensions;
    }
}
