package io.gatehouse.keybox.pki;

import io.gatehouse.keybox.Credential;
import java.security.KeyPair;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.util.IPAddress;

/** Makes the gateway's own keys, with self-signed certificates. */
public final class SelfSigned {
    /** Verifiers whose clocks are behind must accept the certificate at once. */
    private static final Duration HEAD_START = Duration.ofHours(1);

    private SelfSigned() {}

    /** An RSA key for signing tokens, valid for ten years. */
    public static Credential signer(String name) {
        return create(
                new KeyParameters(KeyType.RSA, 2048),
                new Profile(subject(name), List.of(), CertificateType.SIGN),
                Duration.ofDays(3650));
    }

    /** A P-256 key for TLS under the given host names and addresses, valid for less than 825 days, the most that all clients take. */
    public static Credential tls(List<String> names) {
        List<GeneralName> alternatives = names.stream()
                .map(name ->
                        new GeneralName(IPAddress.isValid(name) ? GeneralName.iPAddress : GeneralName.dNSName, name))
                .toList();
        return create(
                new KeyParameters(KeyType.EC, 256),
                new Profile(subject(names.get(0)), alternatives, CertificateType.NODE),
                Duration.ofDays(824));
    }

    private static X500Name subject(String commonName) {
        return Subjects.of(List.of(new Subjects.Field("O", "Gatehouse"), new Subjects.Field("CN", commonName)));
    }

    private static Credential create(KeyParameters shape, Profile profile, Duration validity) {
        KeyPair keys = shape.generate();
        Instant start = Instant.now().minus(HEAD_START);
        return new Credential(
                keys.getPrivate(), List.of(Issuer.selfSigned(profile, keys, start, start.plus(validity))));
    }
}
