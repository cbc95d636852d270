package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.gatehouse.ejb.AcmeSettings;
import io.gatehouse.ejb.CertificateSettings;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.format.KeyFiles;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.pki.SelfSigned;
import io.gatehouse.keybox.reference.CredentialReference;
import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The listeners' certificate: the operator's, or a self-signed one in the home folder. */
final class TlsIdentity {
    private TlsIdentity() {}

    /** Reads all that the settings name, so that faults show and passphrases are asked for now. Returns the default one. */
    static Optional<Credential> given(CertificateSettings settings) {
        try {
            settings.acme().flatMap(AcmeSettings::authorities).ifPresent(KeyFiles::certificates);
        } catch (KeyboxException e) {
            throw new Failure("--acme-ca cannot be used: " + e.getMessage() + ".", e);
        }
        List<Credential> all = settings.given().stream()
                .map(source -> checked(() ->
                        CredentialReference.of(source, KeyAccess.ofProcess()).read()))
                .toList();
        return all.stream().findFirst();
    }

    private static Credential checked(Supplier<Credential> reading) {
        try {
            return reading.get();
        } catch (KeyboxException e) {
            throw new Failure("The TLS certificate cannot be used: " + e.getMessage() + ".", e);
        }
    }

    @SuppressWarnings("JavaUtilDate") // Certificates give dates.
    static Credential ofHome(Path home, Listeners listeners) {
        Path certificate = home.resolve("tls/certificate.pem");
        Path key = home.resolve("tls/key.pem");
        if (Files.exists(certificate)) {
            Credential existing =
                    checked(() -> Credential.of(KeyFiles.privateKey(key), KeyFiles.certificates(certificate)));
            X509Certificate leaf = existing.certificate();
            boolean madeHere = leaf.getIssuerX500Principal().getName().equals("CN=localhost,O=Gatehouse");
            if (!madeHere
                    || leaf.getNotAfter().toInstant().isAfter(Instant.now().plus(Duration.ofDays(30)))) {
                return existing;
            }
        }
        Credential made = SelfSigned.tls(
                Stream.of("localhost", "127.0.0.1", "::1", listeners.host().replaceAll("[\\[\\]]", ""))
                        .distinct()
                        .toList());
        try {
            // The certificate says that the pair is whole, so it goes first and comes last.
            Files.deleteIfExists(certificate);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        PrivateFiles.replace(key, Pem.write(made.key()).getBytes(US_ASCII));
        PrivateFiles.replace(certificate, Pem.write(made.chain()).getBytes(US_ASCII));
        return made;
    }
}
