package io.gatehouse.web.entry.tls;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** Chooses a certificate as a client would accept it: by the exact name, then by a wildcard. The first is the default. */
final class CertificatesByName {
    private static final Integer DNS_NAME = 2;

    private final List<Credential> all;
    private final Map<String, Integer> positions = new HashMap<>();

    /** For one name, those {@code preferred} come first, and then those {@code given}, in their order. */
    CertificatesByName(List<Credential> given, List<Credential> preferred) {
        all = Stream.concat(given.stream(), preferred.stream()).toList();
        Stream.concat(preferred.stream(), given.stream()).forEach(each -> {
            int position = all.indexOf(each);
            names(each.certificate()).forEach(name -> positions.putIfAbsent(name, position));
        });
    }

    private static List<String> names(X509Certificate certificate) {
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

    List<Credential> all() {
        return all;
    }

    /** In {@link #all()}. */
    int positionFor(String name) {
        Integer exact = positions.get(name);
        int dot = name.indexOf('.');
        return exact != null ? exact : dot < 0 ? 0 : positions.getOrDefault("*" + name.substring(dot), 0);
    }
}
