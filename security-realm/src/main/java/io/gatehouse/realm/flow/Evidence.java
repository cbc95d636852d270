package io.gatehouse.realm.flow;

import java.security.cert.X509Certificate;
import java.util.HashMap;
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
    /** A passkey's button submits the other steps' fields too, which are then no attempt. */
    public Evidence {
        if (inputs.containsKey("isiwebpasskey")) {
            Map<String, String> rest = new HashMap<>(inputs);
            if (rest.remove("isiwebuserid") != null || "".equals(rest.get("isiwebpasswd"))) {
                rest.remove("isiwebpasswd");
            }
            rest.remove("isiwebotp");
            inputs = rest;
        }
    }

    @Override
    public String toString() {
        return "evidence from " + clientNetwork;
    }
}
