package io.gatehouse.config.model;

import java.nio.file.Path;
import java.util.Optional;

/** Where a listener's certificate is, as key references. Relative file names start from {@code base}. */
public record CertificateSource(String certificate, String key, Optional<String> chain, Path base) {
    public static CertificateSource of(String certificate, String key) {
        return new CertificateSource(certificate, key, Optional.empty(), Path.of(""));
    }
}
