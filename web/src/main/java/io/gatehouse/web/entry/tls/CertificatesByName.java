package io.gatehouse.web.entry.tls;

import io.gatehouse.keybox.Certificates;
import io.gatehouse.keybox.Credential;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Chooses a certificate as a client would accept it: by the exact name, then by a wildcard. The first is the default. */
final class CertificatesByName {

    private final List<Credential> all;
    private final Map<String, Integer> positions = new HashMap<>();

    /** For one name, those {@code preferred} come first, and then those {@code given}, in their order. */
    CertificatesByName(List<Credential> given, List<Credential> preferred) {
        all = Stream.concat(given.stream(), preferred.stream()).toList();
        Stream.concat(preferred.stream(), given.stream()).forEach(each -> {
            int position = all.indexOf(each);
            Certificates.hostNames(each.certificate()).forEach(name -> positions.putIfAbsent(name, position));
        });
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
