package io.gatehouse.edge.server;

import java.net.InetSocketAddress;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.SSLSession;

/**
 * The client of a connection, as the socket or a trusted proxy's PROXY header names it.
 *
 * @param tls nothing for a plain connection
 */
public record Peer(String address, int port, String localAddress, int localPort, Optional<Tls> tls) {
    /** {@code certificates} are the client's, leaf first. */
    public record Tls(String cipherSuite, String sessionId, List<X509Certificate> certificates) {
        static Tls of(SSLSession session, boolean asked) {
            List<X509Certificate> certificates = List.of();
            try {
                if (asked) {
                    certificates = Stream.of(session.getPeerCertificates())
                            .map(X509Certificate.class::cast)
                            .toList();
                }
            } catch (SSLPeerUnverifiedException none) {
                // Showing one is optional.
            }
            return new Tls(session.getCipherSuite(), HexFormat.of().formatHex(session.getId()), certificates);
        }
    }

    static Peer of(InetSocketAddress remote, InetSocketAddress local) {
        return new Peer(
                remote.getAddress().getHostAddress(),
                remote.getPort(),
                local.getAddress().getHostAddress(),
                local.getPort(),
                Optional.empty());
    }

    Peer from(String otherAddress, int otherPort) {
        return new Peer(otherAddress, otherPort, localAddress, localPort, tls);
    }

    Peer with(Tls settled) {
        return new Peer(address, port, localAddress, localPort, Optional.of(settled));
    }
}
