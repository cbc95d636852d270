package io.gatehouse.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import io.gatehouse.testing.TestIdentity;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;

/** The proxies that Gatehouse is compared with: TLS in front, keep-alive on both sides, and no access log. */
record Peers(Path folder, Path certificate, Path key, String backend) {
    private static final String PASSWORD = "only for this benchmark";

    Daemon nginx() throws IOException {
        int port = Programs.freePort();
        return Nginx.start(folder.resolve("nginx"), port, 2, """
                upstream backend { server %s; keepalive 1024; keepalive_requests 100000000; }
                server {
                  listen 127.0.0.1:%d ssl http2 backlog=4096;
                  ssl_certificate %s;
                  ssl_certificate_key %s;
                  ssl_protocols TLSv1.3;
                  location / { proxy_pass http://backend; proxy_http_version 1.1; proxy_set_header Connection ""; }
                }
                """.formatted(backend, port, certificate, key));
    }

    Daemon haproxy() throws IOException {
        int port = Programs.freePort();
        Path both = Files.writeString(
                folder.resolve("haproxy.pem"), Files.readString(certificate) + "\n" + Files.readString(key));
        Path conf = Files.writeString(folder.resolve("haproxy.cfg"), """
                global
                  maxconn 4000
                listen proxy
                  mode http
                  timeout connect 5s
                  timeout client 60s
                  timeout server 60s
                  http-reuse always
                  bind 127.0.0.1:%d ssl crt %s
                  server backend %s
                """.formatted(port, both, backend));
        return Daemon.start(port, folder.resolve("haproxy.log"), "haproxy", "-db", "-f", conf.toString());
    }

    /** Its user comes from a password file. It insists on a provider too, but never calls that. */
    Daemon oauth2Proxy() throws IOException, GeneralSecurityException {
        int port = Programs.freePort();
        byte[] digest = MessageDigest.getInstance("SHA-1").digest(PASSWORD.getBytes(UTF_8));
        Path users = Files.writeString(
                folder.resolve("htpasswd"),
                "someone:{SHA}" + Base64.getEncoder().encodeToString(digest) + "\n");
        Path conf = Files.writeString(
                folder.resolve("oauth2-proxy.cfg"), """
                https_address = "127.0.0.1:%1$d"
                tls_cert_file = "%2$s"
                tls_key_file = "%3$s"
                upstreams = ["http://%4$s/"]
                htpasswd_file = "%5$s"
                cookie_name = "gate"
                cookie_secret = "thirty-two bytes for a benchmark"
                email_domains = ["*"]
                request_logging = false
                provider = "oidc"
                client_id = "unused"
                client_secret = "unused"
                skip_oidc_discovery = true
                oidc_issuer_url = "http://%4$s/unused"
                oidc_jwks_url = "http://%4$s/unused"
                login_url = "http://%4$s/unused"
                redeem_url = "http://%4$s/unused"
                """.formatted(port, certificate, key, backend, users));
        return Daemon.start(port, folder.resolve("oauth2-proxy.log"), "oauth2-proxy", "--config", conf.toString());
    }

    /** The Cookie header of a session. */
    String logIn(Daemon oauth2Proxy) throws IOException, GeneralSecurityException {
        try (InputStream pem = Files.newInputStream(certificate)) {
            X509Certificate trusted =
                    (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(pem);
            Client user = new Client(oauth2Proxy.port(), TestIdentity.context(trusted, null));
            user.post("/oauth2/sign_in", "username=someone&password=" + URLEncoder.encode(PASSWORD, UTF_8));
            assertThat(user.get("/").body()).isEqualTo(Nginx.BODY);
            return "Cookie: gate=" + user.cookies().get("gate");
        }
    }

    Daemon apache() throws IOException {
        return Apache.proxy(Files.createDirectories(folder.resolve("apache")), backend, List.of("ssl"), """
                MaxKeepAliveRequests 0
                KeepAliveTimeout 60
                ThreadsPerChild 64
                StartServers 2
                MaxSpareThreads 256
                MaxRequestWorkers 256
                SSLEngine on
                SSLCertificateFile %s
                SSLCertificateKeyFile %s
                """.formatted(
                        certificate, key));
    }
}
