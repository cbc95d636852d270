package io.gatehouse.config.auth;

import io.gatehouse.config.diagnostic.Location;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The content of auth.xml.
 *
 * @param folder where file names start, and users' own steps lie in WEB-INF
 */
public record AuthConfig(
        Path folder,
        Map<String, RealmConfig> realms,
        List<AssemblerConfig> assemblers,
        Map<String, KeyObjectConfig> keys) {

    /** A certificate, and a private key if it is to sign. */
    public record KeyObjectConfig(
            Location location, String certificate, Optional<String> privateKey, Optional<String> passphrase) {
        @Override
        public String toString() {
            return certificate;
        }
    }
}
