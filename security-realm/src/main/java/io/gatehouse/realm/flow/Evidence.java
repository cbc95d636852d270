package io.gatehouse.realm.flow;

import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * What one request offers to a flow.
 *
 * @param inputs the fields of a submitted login form
 */
public record Evidence(
        Map<String, String> inputs,
        Function<String, Optional<String>> headers,
        Map<String, String> properties,
        String clientNetwork,
        Optional<X509Certificate> verifiedCertificate,
        Supplier<Optional<String>> soap) {

    @Override
    public String toString() {
        return "evidence from " + clientNetwork;
    }
}
