package io.gatehouse.ejb;

import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.diagnostic.InvalidValueException;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The {@code gatehouse.*} settings that say which certificates the gateway's own listeners serve.
 *
 * @param given the first is the default; empty for the pair in the home folder
 */
public record CertificateSettings(List<Pair> given) {
    /** Between key references, which may hold commas, semicolons and spaces themselves. */
    public static final String SEPARATOR = " | ";

    private static final ValueType<List<String>> REFERENCES =
            ValueType.of("key references", text -> text.isEmpty() ? List.of() : List.of(text.split("\\s+\\|\\s+")));

    /** Two key references. */
    public record Pair(String certificate, String key) {}

    static CertificateSettings read(ProcessSettings.Values values) {
        List<String> certificates = values.get("tls-cert", REFERENCES, "");
        List<String> written = values.get("tls-key", REFERENCES, "");
        List<String> keys = written.isEmpty() ? certificates : written;
        if (keys.size() != certificates.size()) {
            throw new InvalidValueException(
                    "There are " + certificates.size() + " certificates (gatehouse.tls-cert) and " + keys.size()
                            + " keys (gatehouse.tls-key). Give a key for each, or none if each reference holds its key as well.");
        }
        return new CertificateSettings(IntStream.range(0, keys.size())
                .mapToObj(i -> new Pair(certificates.get(i), keys.get(i)))
                .toList());
    }
}
