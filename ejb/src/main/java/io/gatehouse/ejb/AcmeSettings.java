package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.net.IDN;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Which names get a certificate by ACME, and from whom.
 *
 * @param domains in lower case and ASCII
 * @param authorities the file of those that the directory's own certificate is checked against; nothing for the runtime's
 */
public record AcmeSettings(List<String> domains, URI directory, Optional<String> email, Optional<Path> authorities) {
    private static final String LETS_ENCRYPT = "https://acme-v02.api.letsencrypt.org/directory";
    public static final int MAX_DOMAINS = 100;
    private static final ValueType<List<String>> DOMAINS =
            ValueType.of("host name", AcmeSettings::domain).list("[\\s,]+");
    private static final ValueType<URI> DIRECTORY = ValueTypes.matching(
                    "https URL", "https://([a-zA-Z0-9.-]+|\\[[0-9a-fA-F:]+])(:\\d{1,5})?(/[\\w./~:@=?&+-]*)?")
            .map(URI::create);
    private static final ValueType<String> EMAIL = ValueTypes.matching("mail address", "|[\\w.+'-]+@[a-zA-Z0-9.-]+");

    static AcmeSettings read(ProcessSettings.Values values) {
        AcmeSettings settings = new AcmeSettings(
                values.get("acme-domain", DOMAINS, "").stream().distinct().toList(),
                values.get("acme-directory", DIRECTORY, LETS_ENCRYPT),
                Optional.of(values.get("acme-email", EMAIL, "")).filter(address -> !address.isEmpty()),
                values.text().apply("acme-ca").map(Path::of));
        boolean agreed = values.get("acme-agree", ValueTypes.BOOLEAN, "false");
        if (!settings.domains.isEmpty() && !agreed) {
            throw new InvalidValueException("Ordering a certificate means agreeing to the terms of the authority at "
                    + settings.directory + ". Say so with --acme-agree (gatehouse.acme-agree=true).");
        }
        if (settings.domains.size() > MAX_DOMAINS) {
            throw new InvalidValueException(
                    "The setting gatehouse.acme-domain is wrong: it takes at most " + MAX_DOMAINS + " names.");
        }
        return settings;
    }

    public AcmeSettings with(List<String> more) {
        return new AcmeSettings(
                Stream.concat(domains.stream(), more.stream()).distinct().toList(), directory, email, authorities);
    }

    /** In lower case and ASCII. */
    public static String domain(String text) {
        try {
            String name = IDN.toASCII(text, IDN.USE_STD3_ASCII_RULES).toLowerCase(Locale.ROOT);
            if (name.length() > 253 || name.endsWith(".") || name.matches("[\\d.]*")) {
                throw new IllegalArgumentException();
            }
            return name;
        } catch (IllegalArgumentException e) {
            throw new InvalidValueException(
                    "'" + text + "' is not a host name. Wildcards and addresses get no certificate by ACME.");
        }
    }
}
