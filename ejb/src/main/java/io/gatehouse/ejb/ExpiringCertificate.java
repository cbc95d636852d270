package io.gatehouse.ejb;

import io.gatehouse.keybox.Certificates;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;

/** A certificate whose expiry matters, and where it is kept. */
public record ExpiringCertificate(String where, X509Certificate certificate) {
    @SuppressWarnings("JavaUtilDate") // Certificates give dates.
    public Instant notAfter() {
        return certificate.getNotAfter().toInstant();
    }

    public Duration lifetime() {
        return Duration.between(Certificates.start(certificate), notAfter());
    }
}
