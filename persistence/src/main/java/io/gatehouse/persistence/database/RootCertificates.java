package io.gatehouse.persistence.database;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;

/** Gives {@code sslrootcert} the meaning that it has for libpq. The driver reads it only in the verifying modes. */
final class RootCertificates {
    private static final String FILE = "sslrootcert";
    private static final String MODE = "sslmode";

    private RootCertificates() {}

    static void applyTo(Map<String, String> properties, Map<String, String> environment) {
        properties.remove(FILE, "");
        String mode = properties.getOrDefault(MODE, "prefer");
        if ("system".equalsIgnoreCase(properties.get(FILE))) {
            if (mode.equals("disable")) {
                throw new IllegalArgumentException("sslrootcert=system contradicts sslmode=disable");
            }
            // Anybody can have a certificate from a public authority, so only the name makes it mean something.
            properties.put(MODE, "verify-full");
            properties.put(FILE, systemBundle(environment));
        } else if (mode.equals("require")
                && (properties.containsKey(FILE)
                        || Files.exists(Path.of(System.getProperty("user.home"), ".postgresql", "root.crt")))) {
            properties.put(MODE, "verify-ca");
        }
    }

    /** Where OpenSSL looks. The JVM's trust store will not do: an application server replaces it with its own. */
    private static String systemBundle(Map<String, String> environment) {
        return Stream.concat(
                        Stream.ofNullable(environment.get("SSL_CERT_FILE")),
                        Stream.of(
                                        "/etc/ssl/certs/ca-certificates.crt",
                                        "/etc/pki/tls/certs/ca-bundle.crt",
                                        "/etc/ssl/ca-bundle.pem",
                                        "/etc/ssl/cert.pem")
                                .filter(file -> Files.exists(Path.of(file))))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(
                        "sslrootcert=system finds no certificates on this machine; set SSL_CERT_FILE, or name a file"));
    }
}
