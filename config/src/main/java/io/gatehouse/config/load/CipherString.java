package io.gatehouse.config.load;

import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A cipher list in the notation of OpenSSL, applied to the TLS 1.2 suites that the listeners have. All of those have
 * forward secrecy.
 *
 * @param suites by their standard names, the best first
 * @param unmet the terms that ask for something which is not offered
 */
record CipherString(List<String> suites, List<String> unmet) {
    private record Suite(String standardName, String name, int bits, Set<String> groups) {
        boolean fits(String term) {
            return Stream.of(term.split("\\+", -1))
                    .allMatch(word -> word.equals(name) || word.equals(standardName) || groups.contains(word));
        }
    }

    private static final List<Suite> OFFERED = Stream.of(
                    withEachKey("AES_256_GCM_SHA384", "AES256-GCM-SHA384", 256, "AES AES256 AESGCM TLSv1.2 FIPS"),
                    withEachKey("CHACHA20_POLY1305_SHA256", "CHACHA20-POLY1305", 256, "CHACHA20 TLSv1.2"),
                    withEachKey("AES_128_GCM_SHA256", "AES128-GCM-SHA256", 128, "AES AES128 AESGCM TLSv1.2 FIPS"),
                    withEachKey("AES_256_CBC_SHA", "AES256-SHA", 256, "AES AES256 CBC SHA SHA1 TLSv1 TLSv1.0 FIPS"),
                    withEachKey("AES_128_CBC_SHA", "AES128-SHA", 128, "AES AES128 CBC SHA SHA1 TLSv1 TLSv1.0 FIPS"))
            .flatMap(List::stream)
            .toList();

    private static List<Suite> withEachKey(String standardName, String name, int bits, String groups) {
        return Stream.of("ECDSA", "RSA")
                .map(key -> new Suite(
                        "TLS_ECDHE_" + key + "_WITH_" + standardName,
                        "ECDHE-" + key + "-" + name,
                        bits,
                        // RSA by itself is the key exchange.
                        Set.of((groups + " ALL DEFAULT HIGH ECDH ECDHE EECDH kECDHE kEECDH "
                                        + (key.equals("RSA") ? "aRSA" : "aECDSA ECDSA"))
                                .split(" "))))
                .toList();
    }

    static CipherString parse(String text) {
        if (text.matches("(?s)TLSv1\\.3\\s.*")) {
            return new CipherString(List.of(), List.of(text));
        }
        List<Suite> allowed = new ArrayList<>(OFFERED);
        List<Suite> chosen = new ArrayList<>();
        List<String> unmet = new ArrayList<>();
        for (String term : text.replaceFirst("^SSL\\s+", "").split("[:,\\s]+")) {
            String selector = term.replaceFirst("^[!+-]", "");
            List<Suite> named =
                    OFFERED.stream().filter(suite -> suite.fits(selector)).toList();
            if (term.equals("@STRENGTH")) {
                chosen.sort(Comparator.comparingInt(suite -> -suite.bits));
            } else if (term.startsWith("!")) {
                allowed.removeAll(named);
                chosen.removeAll(named);
            } else if (term.startsWith("-")) {
                chosen.removeAll(named);
            } else if (term.startsWith("+")) {
                chosen.sort(Comparator.comparing(named::contains));
            } else if (!named.isEmpty()) {
                named.stream()
                        .filter(suite -> allowed.contains(suite) && !chosen.contains(suite))
                        .forEachOrdered(chosen::add);
            } else if (!term.isEmpty()) {
                unmet.add(term);
            }
        }
        if (chosen.isEmpty()) {
            throw new InvalidValueException("it leaves none of the ciphers that are offered: "
                    + OFFERED.stream().map(Suite::name).collect(Collectors.joining(", ")));
        }
        return new CipherString(chosen.stream().map(Suite::standardName).toList(), List.copyOf(unmet));
    }
}
