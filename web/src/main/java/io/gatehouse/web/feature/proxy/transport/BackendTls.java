package io.gatehouse.web.feature.proxy.transport;

import io.gatehouse.keybox.Credential;
import io.gatehouse.keybox.TlsContexts;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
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

    /** Makes the gateway's side of each handshake with this server. */
    Supplier<SSLEngine> engines(Address address) {
        SSLContext context = TlsContexts.create(verify ? TlsContexts.trusting(anchors) : new TrustAnyone(), own);
        return () -> {
            SSLEngine engine = context.createSSLEngine(address.host().replaceAll("[\\[\\]]", ""), address.port());
            engine.setUseClientMode(true);
            SSLParameters parameters = engine.getSSLParameters();
            parameters.setProtocols(protocols.toArray(String[]::new));
            if (verify && checkHostName) {
                parameters.setEndpointIdentificationAlgorithm("HTTPS");
            }
            engine.setSSLParameters(parameters);
            return engine;
        };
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
