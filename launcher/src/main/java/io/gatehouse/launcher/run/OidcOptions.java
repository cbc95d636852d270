package io.gatehouse.launcher.run;

import io.gatehouse.launcher.Failure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that make the login of --protect a provider's. */
final class OidcOptions {
    static final String SECRET = "GATEHOUSE_OIDC_CLIENT_SECRET";

    @Option(
            names = "--oidc-issuer",
            paramLabel = "URL",
            description =
                    "With --protect: the OpenID provider at which people log in. The secret comes from " + SECRET + ".")
    Optional<String> issuer = Optional.empty();

    @Option(names = "--oidc-client-id", paramLabel = "ID", description = "The gateway's name at that provider.")
    Optional<String> clientId = Optional.empty();

    @Option(
            names = "--oidc-ca",
            paramLabel = "FILE",
            description = "Whom to trust for the provider's TLS, in place of the Java runtime's authorities.")
    Optional<Path> authorities = Optional.empty();

    @Option(
            names = "--allow",
            paramLabel = "RULE",
            description = "Who may enter: *, group:NAME, domain:NAME or user:NAME. May be repeated.")
    List<String> allow = new ArrayList<>();

    /** The attributes of the OpenIdProvider element; empty if none is asked for. */
    Map<String, String> provider(boolean protects, Map<String, String> environment) {
        if (issuer.isEmpty() && clientId.isEmpty() && authorities.isEmpty() && allow.isEmpty()) {
            return Map.of();
        }
        if (!protects || issuer.isEmpty() || clientId.isEmpty() || allow.isEmpty()) {
            throw new Failure(
                    "A provider needs --protect, --oidc-issuer, --oidc-client-id and --allow. With --config, declare it in auth.xml.");
        }
        Map<String, String> attributes = new LinkedHashMap<>();
        attributes.put("issuer", issuer.get());
        attributes.put("clientId", clientId.get());
        if (!environment.getOrDefault(SECRET, "").isBlank()) {
            attributes.put("clientSecret", "${env:" + SECRET + "}");
        }
        attributes.put("allow", String.join(", ", allow));
        authorities.ifPresent(
                file -> attributes.put("caFile", file.toAbsolutePath().toString()));
        return attributes;
    }
}
