package io.gatehouse.web.core.exchange;

import io.gatehouse.config.condition.Source;
import io.gatehouse.http.Origin;
import io.gatehouse.keybox.Pem;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The ENV source. A name that is not listed is a request attribute. */
public final class Environment {

    private static final Pattern RESPONSE_HEADER = Pattern.compile("bcx\\.servlet\\.response\\.(?:Header\\.)?(.+)");

    private Environment() {}

    static @Nullable String value(Exchange exchange, String name) {
        Connection connection = exchange.connection();
        Origin origin = exchange.origin();
        return switch (name.replace("bcx.servlet.connection.", "bcx.servlet.session.")) {
            case "REMOTE_ADDR" -> origin.clientAddress();
            case "REMOTE_PORT" -> String.valueOf(connection.remotePort());
            case "REQUEST_METHOD" -> exchange.method();
            case "REQUEST_SCHEME" -> origin.scheme();
            // Decoded, so that another spelling of a path cannot slip past a condition.
            case "REQUEST_URI" -> exchange.target().path();
            case "REQUEST_URL" -> origin.url() + exchange.target().path();
            case "QUERY_STRING" -> exchange.target().query();
            case "PATH_INFO" -> exchange.placement().pathInfo().replaceFirst("^/", "");
            case "SERVER_NAME" -> origin.host();
            case "SERVER_ADDR" -> connection.localAddress();
            case "SERVER_PORT" -> String.valueOf(origin.port());
            case "SERVER_PROTOCOL" -> connection.protocol();
            case "HTTPS" -> origin.secure() ? "on" : "off";
            case "CONTENT_TYPE" -> exchange.value(Source.HEADER, "Content-Type");
            case "CONTENT_LENGTH" ->
                exchange.body().length() < 0
                        ? null
                        : String.valueOf(exchange.body().length());
            case "UNIQUE_ID", "bcx.servlet.request.TransferID" -> exchange.id();
            case "SSL_CIPHER", "bcx.servlet.session.SSLCiphersUsed" -> attribute(exchange, Connection.CIPHER_SUITE);
            case "SSL_PROTOCOL" -> protocol(attribute(exchange, Connection.CIPHER_SUITE));
            case "SSL_SESSION_ID", "bcx.servlet.session.SSLSessionId" -> attribute(exchange, Connection.TLS_SESSION_ID);
            case "SSL_CLIENT_CERT" ->
                ofCertificate(exchange, leaf -> Base64.getEncoder().encodeToString(Pem.der(leaf)));
            case "SSL_CLIENT_S_DN" ->
                ofCertificate(exchange, leaf -> leaf.getSubjectX500Principal().getName());
            case "SSL_CLIENT_I_DN" ->
                ofCertificate(exchange, leaf -> leaf.getIssuerX500Principal().getName());
            case "bcx.servlet.session.HttpSessionId", "bcx.servlet.session.HttpSessionId.get" ->
                exchange.value(Source.SESSION, "@id");
            case "bcx.servlet.session.HttpSessionId.getOrCreate" -> exchange.value(Source.SESSION, "@id.create");
            default -> other(exchange, name);
        };
    }

    private static @Nullable String other(Exchange exchange, String name) {
        if (name.startsWith("HTTP_")) {
            return exchange.value(
                    Source.HEADER, name.substring("HTTP_".length()).replace('_', '-'));
        }
        Matcher responseHeader = RESPONSE_HEADER.matcher(name);
        return responseHeader.matches()
                ? exchange.value(Source.RESP, responseHeader.group(1))
                : attribute(exchange, name);
    }

    /** The servlet API does not name the protocol, but TLS 1.3 has cipher suites of its own, and 1.2 is the oldest offered. */
    private static @Nullable String protocol(@Nullable String cipherSuite) {
        return cipherSuite == null ? null : cipherSuite.contains("_WITH_") ? "TLSv1.2" : "TLSv1.3";
    }

    /** The chain that the client showed in the TLS handshake, leaf first. */
    public static List<X509Certificate> clientCertificates(Exchange exchange) {
        return exchange.connection().secure()
                        && exchange.attribute(Connection.CERTIFICATES) instanceof X509Certificate[] chain
                ? List.of(chain)
                : List.of();
    }

    private static @Nullable String ofCertificate(Exchange exchange, Function<X509Certificate, String> part) {
        return clientCertificates(exchange).stream().findFirst().map(part).orElse(null);
    }

    private static @Nullable String attribute(Exchange exchange, String name) {
        Object value = exchange.attribute(name);
        return value instanceof byte[] bytes
                ? HexFormat.of().formatHex(bytes)
                : value == null ? null : value.toString();
    }
}
