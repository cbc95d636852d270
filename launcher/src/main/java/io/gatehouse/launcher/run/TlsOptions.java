package io.gatehouse.launcher.run;

import io.gatehouse.config.model.CertificateSource;
import io.gatehouse.ejb.CertificateSettings;
import io.gatehouse.launcher.Failure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The options for the listeners' certificates, and the settings that they stand for. */
public final class TlsOptions {
    @Option(
            names = "--tls-cert",
            paramLabel = "KEY",
            description =
                    "A certificate and its chain: a file, store?alias=name, keybox:slot/label or pkcs11:... Several are chosen by name, and the first is the default. Default: a self-signed one.")
    List<String> certificates = new ArrayList<>();

    @Option(
            names = "--tls-key",
            paramLabel = "KEY",
            description = "Its private key, if that is elsewhere. One for each certificate, or none.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--acme-domain",
            arity = "1..*",
            paramLabel = "NAME",
            description = "Gets and renews a certificate for each name. Its port 80 must lead to the HTTP port.")
    List<String> domains = new ArrayList<>();

    @Option(names = "--acme-agree", description = "Agrees to the terms of the certificate authority.")
    boolean agree;

    @Option(names = "--acme-email", paramLabel = "ADDRESS", description = "A contact for the authority.")
    Optional<String> email = Optional.empty();

    @Option(names = "--acme-directory", paramLabel = "URL", description = "The authority. Default: Let's Encrypt.")
    Optional<String> directory = Optional.empty();

    @Option(
            names = "--acme-ca",
            paramLabel = "FILE",
            description = "Whom to trust for that URL. Default: as Java does.")
    Optional<String> authorities = Optional.empty();

    @Option(
            names = "--connectors",
            description = "Takes ports and TLS from the Connector and SSL elements of navajo.xml.")
    boolean connectors;

    /** Only for the options that were given. */
    Map<String, String> overrides() {
        if (!keys.isEmpty() && certificates.isEmpty()) {
            throw new Failure("--tls-key needs --tls-cert.");
        }
        Map<String, String> given = new HashMap<>();
        if (!certificates.isEmpty()) {
            given.put("gatehouse.tls-cert", joined(certificates.stream()));
            given.put("gatehouse.tls-key", joined(keys.stream()));
        }
        if (!domains.isEmpty()) {
            given.put("gatehouse.acme-domain", String.join(" ", domains));
        }
        if (agree) {
            given.put("gatehouse.acme-agree", "true");
        }
        email.ifPresent(address -> given.put("gatehouse.acme-email", address));
        directory.ifPresent(url -> given.put("gatehouse.acme-directory", url));
        authorities.ifPresent(file -> given.put("gatehouse.acme-ca", file));
        if (connectors) {
            given.put("gatehouse.connectors", "true");
        }
        return given;
    }

    void requireEffectOn(CertificateSettings settings) {
        if (settings.acme().isEmpty()
                && (agree || Stream.of(email, directory, authorities).anyMatch(Optional::isPresent))) {
            throw new Failure("The options for ACME need --acme-domain.");
        }
    }

    /** For a server, which may have another working folder and environment. */
    static Map<String, String> asSettings(CertificateSettings settings) {
        Map<String, String> all = new HashMap<>(Map.of(
                "gatehouse.tls-cert", joined(settings.given().stream().map(CertificateSource::certificate)),
                "gatehouse.tls-key",
                        settings.given().stream()
                                        .allMatch(source -> source.key().equals(source.certificate()))
                                ? ""
                                : joined(settings.given().stream().map(CertificateSource::key)),
                "gatehouse.connectors", String.valueOf(settings.connectors())));
        settings.acme()
                .ifPresent(acme -> all.putAll(Map.of(
                        "gatehouse.acme-domain", String.join(" ", acme.domains()),
                        "gatehouse.acme-agree", "true",
                        "gatehouse.acme-email", acme.email().orElse(""),
                        "gatehouse.acme-directory", acme.directory().toString(),
                        "gatehouse.acme-ca",
                                acme.authorities()
                                        .map(file -> file.toAbsolutePath().toString())
                                        .orElse(""))));
        return all;
    }

    private static String joined(Stream<String> references) {
        return references.map(TlsOptions::absolute).collect(Collectors.joining(CertificateSettings.SEPARATOR));
    }

    private static String absolute(String reference) {
        String whole = reference.matches("(?s)(keybox|pkcs11):.*") || reference.startsWith("/")
                ? reference
                : Path.of("").toAbsolutePath() + "/" + reference;
        if (whole.matches("(?s).*(\\R|\\s\\|\\s).*")) {
            throw new Failure("A key reference cannot hold a line break or '" + CertificateSettings.SEPARATOR + "'.");
        }
        return whole;
    }
}
