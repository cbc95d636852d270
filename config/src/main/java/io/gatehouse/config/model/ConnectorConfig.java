package io.gatehouse.config.model;

import io.gatehouse.config.diagnostic.Location;
import java.util.List;
import java.util.Optional;

/**
 * A Connector element that opens a port.
 *
 * @param names its name and aliases, in lower case; one may start with {@code *.}
 * @param port as clients see it
 */
public record ConnectorConfig(List<String> names, int port, Listen listen, Optional<Ssl> ssl, Location location) {
    /** Without an address it is that of {@code --bind}. */
    public record Listen(Optional<String> address, int port) {}

    /**
     * The TLS settings of a connector.
     *
     * @param certificate nothing for those of the process
     * @param ciphers of TLS 1.2, by their standard names and the best first; empty for the usual ones
     */
    public record Ssl(Optional<CertificateSource> certificate, List<String> protocols, List<String> ciphers) {}

    /** For all names, as the command line gives one. */
    public static ConnectorConfig on(int port, Optional<Ssl> ssl) {
        return new ConnectorConfig(List.of(), port, new Listen(Optional.empty(), port), ssl, new Location("", 0));
    }

    public Optional<CertificateSource> certificate() {
        return ssl.flatMap(Ssl::certificate);
    }
}
