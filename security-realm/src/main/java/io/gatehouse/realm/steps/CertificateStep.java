package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.JdbcRealm;
import io.gatehouse.realm.users.User;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;

/** A client certificate that the filter has verified, whose subject names a user of the realm. */
public record CertificateStep(JdbcRealm users, UserFrom from) implements LoginStep {

    public enum UserFrom {
        CN,
        UID,
        EMAIL,
        DN
    }

    @Override
    public Outcome run(StepContext context) {
        Optional<X509Certificate> certificate = context.verifiedCertificate();
        if (certificate.isEmpty()) {
            return new Outcome.Missing(Dialog.of("AuthCertificateDialog", "title." + context.method())
                    .withError("error.noCertificate")
                    .withStatus(403, Map.of()));
        }
        return userName(certificate.get())
                        .map(User::normalise)
                        .flatMap(users::find)
                        .filter(user -> context.identify(user.name()))
                        .isPresent()
                ? new Outcome.Passed()
                : new Outcome.Denied("error.certificateUser");
    }

    /** Nothing unless the subject has the attribute exactly once. */
    private Optional<String> userName(X509Certificate certificate) {
        if (from == UserFrom.DN) {
            return Optional.of(certificate.getSubjectX500Principal().getName());
        }
        RDN[] found = X500Name.getInstance(certificate.getSubjectX500Principal().getEncoded())
                .getRDNs(from == UserFrom.CN ? BCStyle.CN : from == UserFrom.UID ? BCStyle.UID : BCStyle.EmailAddress);
        return found.length == 1
                        && !found[0].isMultiValued()
                        && found[0].getFirst().getValue() instanceof ASN1String text
                ? Optional.of(text.getString())
                : Optional.empty();
    }
}
