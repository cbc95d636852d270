package io.gatehouse.launcher.keybox;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.keybox.KeyReference;
import io.gatehouse.keybox.TlsContexts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLServerSocket;
import javax.net.ssl.SSLSocket;

/** The certificates that the two ends of a real TLS connection have seen. The client checks the name localhost. */
record Handshake(X509Certificate server, X509Certificate client) {
    static SSLContext context(KeyReference own, KeyReference trust) {
        return TlsContexts.create(TlsContexts.trusting(trust.trusted()), Optional.of(own.credential()));
    }

    static Handshake of(SSLContext server, SSLContext client, String protocol) throws Exception {
        try (SSLServerSocket listener = (SSLServerSocket)
                server.getServerSocketFactory().createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            listener.setNeedClientAuth(true);
            CompletableFuture<X509Certificate> seenByServer = CompletableFuture.supplyAsync(() -> {
                try (SSLSocket accepted = (SSLSocket) listener.accept()) {
                    accepted.getOutputStream().write(1);
                    return (X509Certificate) accepted.getSession().getPeerCertificates()[0];
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            try (SSLSocket socket =
                    (SSLSocket) client.getSocketFactory().createSocket("localhost", listener.getLocalPort())) {
                SSLParameters parameters = socket.getSSLParameters();
                parameters.setEndpointIdentificationAlgorithm("HTTPS");
                parameters.setProtocols(new String[] {protocol});
                socket.setSSLParameters(parameters);
                socket.setSoTimeout(15_000);
                assertThat(socket.getInputStream().read()).isOne();
                return new Handshake(
                        (X509Certificate) socket.getSession().getPeerCertificates()[0], seenByServer.get());
            }
        }
    }
}
