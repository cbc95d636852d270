package io.gatehouse.realm.steps;

import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.LoginStep;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.StepContext;
import io.gatehouse.realm.users.User;
import io.gatehouse.realm.users.Users;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1String;
import org.bouncycastle.asn1.x500.RDN;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.GeneralName;

/** A client certificate that the filter has verified, whose subject names a user of the realm. */
public record CertificateStep(Users users, UserFrom from) implements LoginStep {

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
                        .flatMap(this::find)
                        .or(() -> from == UserFrom.EMAIL ? byAlternativeName(certificate.get()) : Optional.empty())
                        .filter(user -> context.identify(user.name()))
                        .isPresent()
                ? new Outcome.Passed()
                : new Outcome.Denied("error.certificateUser");
    }

    private Optional<User> find(String name) {
        return users.find(User.normalise(name));
    }

    /** Nothing unless the mail addresses among the subject's alternative names lead to exactly one user. */
    private Optional<User> byAlternativeName(X509Certificate certificate) {
        try {
            List<User> named = Stream.ofNullable(certificate.getSubjectAlternativeNames())
                    .flatMap(Collection::stream)
                    .filter(name -> name.get(0).equals(GeneralName.rfc822Name))
                    .flatMap(name -> find(String.valueOf(name.get(1))).stream())
                    .distinct()
                    .toList();
            return named.size() == 1 ? Optional.of(named.get(0)) : Optional.empty();
        } catch (CertificateParsingException e) {
            return Optional.empty();
        }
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
