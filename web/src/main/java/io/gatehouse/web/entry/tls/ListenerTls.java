package io.gatehouse.web.entry.tls;

import static java.util.Objects.requireNonNull;

import io.gatehouse.edge.server.ServerTls;
import io.gatehouse.edge.server.TlsRules;
import io.gatehouse.edge.server.TlsSelector;
import io.gatehouse.ejb.CertificateSettings.Pair;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.web.dispatch.Activation;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The TLS of the gateway's own listeners. */
public final class ListenerTls {
    private final CertificatesByName certificates;
    private final Map<Set<X509Certificate>, List<ServerTls>> plain;
    private volatile TlsSelector forClients;

    public ListenerTls(ProcessSettings settings) {
        List<Pair> given = settings.certificates().given();
        Pair ofHome = new Pair(
                settings.home().resolve("tls/certificate.pem").toString(),
                settings.home().resolve("tls/key.pem").toString());
        certificates = new CertificatesByName((given.isEmpty() ? List.of(ofHome) : given)
                .stream()
                        .map(pair -> Credential.of(
                                reference(pair.key()).privateKey(),
                                reference(pair.certificate()).chain()))
                        .toList());
        plain = Map.of(Set.of(), asking(Set.of()));
        forClients = forAdmins();
    }

    private static KeyReference reference(String written) {
        return KeyReferences.parse(written, Path.of(""), KeyAccess.ofProcess());
    }

    private List<ServerTls> asking(Set<X509Certificate> authorities) {
        return certificates.all().stream()
                .map(each -> new ServerTls(each, TlsRules.USUAL.asking(authorities)))
                .toList();
    }

    public void follow(Activation activation) {
        Map<Set<X509Certificate>, List<ServerTls>> ready = new HashMap<>(plain);
        activation
                .clientAuthorities()
                .values()
                .forEach(authorities -> ready.computeIfAbsent(authorities, this::asking));
        forClients = name ->
                requireNonNull(ready.get(activation.clientAuthoritiesFor(name))).get(certificates.positionFor(name));
    }

    public TlsSelector forClients() {
        return name -> forClients.forHost(name);
    }

    /** Asks for no client certificate. */
    public TlsSelector forAdmins() {
        return name -> requireNonNull(plain.get(Set.<X509Certificate>of())).get(certificates.positionFor(name));
    }
}
