package io.gatehouse.edge.server;

import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/**
 * What a handshake settles beside the certificate. Hosts with equal rules can share a connection.
 *
 * @param clientAuthorities whose certificates clients are asked for; none are asked for if it is empty
 * @param ciphers of TLS 1.2, by their standard names, the best first; empty for the usual ones
 */
public record TlsRules(Set<X509Certificate> clientAuthorities, List<String> protocols, List<String> ciphers) {
    public static final TlsRules USUAL = new TlsRules(Set.of(), List.of("TLSv1.3", "TLSv1.2"), List.of());

    public TlsRules asking(Collection<X509Certificate> authorities) {
        return new TlsRules(Set.copyOf(authorities), protocols, ciphers);
    }
}
