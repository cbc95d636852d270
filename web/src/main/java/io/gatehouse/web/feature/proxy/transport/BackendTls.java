package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.TlsContexts;
import java.io.IOException;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.X509TrustManager;

/**
 * TLS towards a back end. Equal settings share their connections across reloads.
 *
 * @param anchors empty for the Java runtime's authorities
 * @param protocols the TLS versions to offer
 */
public record BackendTls(
        List<X509Certificate> anchors,
        Optional<Credential> own,
        boolean verify,
        boolean checkHostName,
        List<String> protocols) {

    SSLSocketFactory factory() {
        return TlsContexts.create(verify ? TlsContexts.trusting(anchors) : new TrustAnyone(), own)
                .getSocketFactory();
    }

    SSLSocket handshake(SSLSocketFactory factory, Socket socket, Address address) throws IOException {
        SSLSocket tls = (SSLSocket)
                factory.createSocket(socket, address.host().replaceAll("[\\[\\]]", ""), address.port(), true);
        SSLParameters parameters = tls.getSSLParameters();
        parameters.setProtocols(protocols.toArray(String[]::new));
        if (verify && checkHostName) {
            parameters.setEndpointIdentificationAlgorithm("HTTPS");
        }
        tls.setSSLParameters(parameters);
        tls.startHandshake();
        return tls;
    }

    /** Only with SSLVerifyPeer=false, of which {@code check} warns. */
    private static final class TrustAnyone implements X509TrustManager {
        @Override
        public void checkClientTrusted(X509Certificate[] chain, String authType) throws CertificateException {
            throw new CertificateException("This context is for clients only.");
        }

        @Override
        public void checkServerTrusted(X509Certificate[] chain, String authType) {}

        @Override
        public X509Certificate[] getAcceptedIssuers() {
            return new X509Certificate[0];
        }
    }
}
