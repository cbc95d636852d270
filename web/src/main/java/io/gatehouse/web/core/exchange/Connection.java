package io.gatehouse.web.core.exchange;

import jakarta.servlet.ServletConnection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The connection on which a request came, whatever proxies say of the client.
 *
 * @param attributes what the listener knows under the servlet API's attribute names, such as the client's certificates
 */
public record Connection(
        boolean secure,
        String protocol,
        String remoteAddress,
        int remotePort,
        String localAddress,
        int localPort,
        Function<String, @Nullable Object> attributes) {
    public static final String CERTIFICATES = "jakarta.servlet.request.X509Certificate";
    public static final String CIPHER_SUITE = "jakarta.servlet.request.cipher_suite";
    public static final String TLS_SESSION_ID = "jakarta.servlet.request.ssl_session_id";

    /** A copy that can still be read after the listener has reused the request. */
    Connection detached() {
        Map<String, @Nullable Object> known = new HashMap<>();
        List.of(CERTIFICATES, CIPHER_SUITE, TLS_SESSION_ID).forEach(name -> known.put(name, attributes.apply(name)));
        return new Connection(secure, protocol, remoteAddress, remotePort, localAddress, localPort, known::get);
    }

    ServletConnection asServletConnection() {
        return new ServletConnection() {
            @Override
            public String getConnectionId() {
                return remoteAddress + ":" + remotePort + "-" + localPort;
            }

            @Override
            public String getProtocol() {
                return protocol.startsWith("HTTP/2") ? secure ? "h2" : "h2c" : protocol.toLowerCase(Locale.ROOT);
            }

            @Override
            public String getProtocolConnectionId() {
                return "";
            }

            @Override
            public boolean isSecure() {
                return secure;
            }
        };
    }
}
