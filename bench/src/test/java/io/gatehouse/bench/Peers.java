package io.gatehouse.bench;

import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The proxies that Gatehouse is compared with: TLS in front, keep-alive on both sides, and no access log. */
record Peers(Path folder, Path certificate, Path key, String backend) {
    Daemon nginx() throws IOException {
        int port = Programs.freePort();
        return Nginx.start(folder.resolve("nginx"), port, 2, """
                upstream backend { server %s; keepalive 1024; keepalive_requests 100000000; }
                server {
                  listen 127.0.0.1:%d ssl backlog=4096;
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
