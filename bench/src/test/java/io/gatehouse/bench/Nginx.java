package io.gatehouse.bench;

import io.gatehouse.it.support.Client;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** nginx on loopback, as a peer or as a back end that costs next to nothing. */
final class Nginx {
    static final String BODY = "0123456789abcdef".repeat(64);

    private Nginx() {}

    static Daemon start(Path folder, int port, int workers, String http) throws IOException {
        Path conf =
                Files.writeString(Files.createDirectories(folder).resolve("nginx.conf"), """
                load_module /usr/lib/nginx/modules/ngx_http_echo_module.so;
                daemon off;
                pid nginx.pid;
                worker_processes %d;
                worker_rlimit_nofile 16384;
                events { worker_connections 8192; }
                http { access_log off; keepalive_requests 100000000; %s }
                """.formatted(workers, http));
        return Daemon.start(
                port,
                folder.resolve("out.log"),
                "nginx",
                "-p",
                folder.toString(),
                "-e",
                "stderr",
                "-c",
                conf.toString());
    }

    /** Answers with 1 KB: below /slow after 100 ms, and below /private only to a request with a token. */
    static Daemon backend(Path folder) throws IOException {
        int port = Programs.freePort();
        return start(folder.resolve("backend"), port, 1, """
                server {
                  listen 127.0.0.1:%1$d backlog=4096;
                  location / { return 200 %2$s; }
                  location /slow { echo_sleep 0.1; echo -n %2$s; }
                  location /private { if ($http_isiwebsectoken = "") { return 403; } return 200 %2$s; }
                  location = /count { stub_status; }
                }
                """.formatted(port, BODY));
    }

    static long requestsAt(Daemon backend) {
        return Long.parseLong(new Client(backend.port(), null).get("/count").find("requests\\s+\\d+ \\d+ (\\d+)"));
    }
}
