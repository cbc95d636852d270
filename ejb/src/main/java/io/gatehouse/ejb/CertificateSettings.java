package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.config.model.CertificateSource;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The {@code gatehouse.*} settings that say which certificates the gateway's own listeners serve.
 *
 * @param given the first is the default; empty for the pair in the home folder
 * @param connectors whether navajo.xml's Connector and SSL elements count
 */
public record CertificateSettings(List<CertificateSource> given, AcmeSettings authority, boolean connectors) {
    /** Between key references, which may hold commas, semicolons and spaces themselves. */
    public static final String SEPARATOR = " | ";

    private static final ValueType<List<String>> REFERENCES = ValueTypes.TEXT.list("\\s\\|\\s");

    static CertificateSettings read(ProcessSettings.Values values) {
        List<String> certificates = values.get("tls-cert", REFERENCES, "");
        List<String> written = values.get("tls-key", REFERENCES, "");
        List<String> keys = written.isEmpty() ? certificates : written;
        if (keys.size() != certificates.size()) {
            throw new InvalidValueException(
                    "Give one --tls-key (gatehouse.tls-key) for each --tls-cert (gatehouse.tls-cert), or none if each holds its key as well.");
        }
        return new CertificateSettings(
                IntStream.range(0, keys.size())
                        .mapToObj(i -> CertificateSource.of(certificates.get(i), keys.get(i)))
                        .toList(),
                AcmeSettings.read(values),
                values.get("connectors", ValueTypes.BOOLEAN, "false"));
    }

    /** Nothing unless the settings name a domain. */
    public Optional<AcmeSettings> acme() {
        return Optional.of(authority).filter(settings -> !settings.domains().isEmpty());
    }

    /** Throws {@link InvalidValueException} if something is asked for that a container's listeners cannot do. */
    public void requireFitForContainer() {
        if (given.size() > 1 || acme().isPresent() || connectors) {
            throw new InvalidValueException(
                    "Several certificates (gatehouse.tls-cert), ACME (gatehouse.acme-domain) and navajo.xml's connectors"
                            + " (gatehouse.connectors) need the gateway's own listeners: --listeners gatehouse.");
        }
    }
}
