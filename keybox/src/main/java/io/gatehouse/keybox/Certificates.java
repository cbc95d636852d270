package io.gatehouse.keybox;

import java.security.GeneralSecurityException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** Facts about certificates, and how they hang together. */
@SuppressWarnings("JavaUtilDate") // Certificates give dates.
public final class Certificates {
    private static final Integer DNS_NAME = 2;

    private Certificates() {}

    /** Among its alternative names, in lower case. */
    public static List<String> hostNames(X509Certificate certificate) {
        try {
            return Stream.ofNullable(certificate.getSubjectAlternativeNames())
                    .flatMap(Collection::stream)
                    .filter(name -> DNS_NAME.equals(name.get(0)))
                    .map(name -> String.valueOf(name.get(1)).toLowerCase(Locale.ROOT))
                    .toList();
        } catch (CertificateParsingException e) {
            throw new KeyboxException("the certificate's alternative names are damaged", e);
        }
    }

    /** The leaf and those of its issuers that are among the candidates, the longest-lived where there is a choice. */
    public static List<X509Certificate> chain(X509Certificate leaf, Collection<X509Certificate> candidates) {
        List<X509Certificate> chain = new ArrayList<>();
        Optional<X509Certificate> next = Optional.of(leaf);
        while (next.isPresent()) {
            X509Certificate last = next.get();
            chain.add(last);
            next = isIssuedBy(last, last)
                    ? Optional.empty()
                    : candidates.stream()
                            .filter(candidate -> !chain.contains(candidate) && isIssuedBy(last, candidate))
                            .max(Comparator.comparing(Certificates::end));
        }
        return List.copyOf(chain);
    }

    public static boolean isIssuedBy(X509Certificate certificate, X509Certificate issuer) {
        try {
            if (!certificate.getIssuerX500Principal().equals(issuer.getSubjectX500Principal())) {
                return false;
            }
            certificate.verify(issuer.getPublicKey());
            return true;
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    /** Roots of version 1 have no extension to say so. */
    public static boolean isAuthority(X509Certificate certificate) {
        return certificate.getBasicConstraints() >= 0
                || (certificate.getVersion() == 1 && isIssuedBy(certificate, certificate));
    }

    public static Instant start(X509Certificate certificate) {
        return certificate.getNotBefore().toInstant();
    }

    public static Instant end(X509Certificate certificate) {
        return certificate.getNotAfter().toInstant();
    }

    /** SHA-256, as OpenSSL and keytool show it. */
    public static String fingerprint(X509Certificate certificate) {
        return HexFormat.ofDelimiter(":").withUpperCase().formatHex(Secrets.digest("SHA-256", Pem.der(certificate)));
    }

    /** Those that have certified no other key among them. */
    public static List<X509Certificate> leaves(List<X509Certificate> certificates) {
        return certificates.stream()
                .filter(each -> certificates.stream()
                        .noneMatch(
                                other -> !other.getPublicKey().equals(each.getPublicKey()) && isIssuedBy(other, each)))
                .toList();
    }
}
