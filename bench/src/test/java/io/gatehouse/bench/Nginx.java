package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Client;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;

/** nginx on loopback, as a peer or as a back end that costs next to nothing. */
final class Nginx {
    static final String BODY = "0123456789abcdef".repeat(64);

    private Nginx() {}

    static Daemon start(Path folder, int port, int workers, String http) throws IOException {
        Path conf = Files.writeString(Files.createDirectories(folder).resolve("nginx.conf"), """
                load_module /usr/lib/nginx/modules/ngx_http_echo_module.so;
                daemon off;
                user %s;
                pid nginx.pid;
                worker_processes %d;
                worker_rlimit_nofile %d;
                events { worker_connections %<d; }
                http { access_log off; keepalive_requests 100000000; %s }
                """.formatted(
                        System.getProperty("user.name"), workers, Math.min(24_000, Flood.fileLimit()), http));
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

    /** Has 50 MB below /download and a silent stream below /events, waits for a body below /upload, and else hangs. */
    static Daemon stalling(Path folder, int port) throws IOException {
        Path own = Files.createDirectories(folder.resolve("stalling"));
        try (RandomAccessFile sparse = new RandomAccessFile(own.resolve("large").toFile(), "rw")) {
            sparse.setLength(50_000_000);
        }
        return start(own, port, 1, """
                server {
                  listen 127.0.0.1:%d backlog=4096 sndbuf=64k;
                  root %s;
                  client_max_body_size 0;
                  client_body_temp_path bodies;
                  large_client_header_buffers 4 64k;
                  location / { echo_sleep 600; }
                  location /download { try_files /large =404; }
                  location /upload { echo_read_request_body; echo done; }
                  location /events { default_type text/event-stream; echo "data: hi\\n"; echo_flush; echo_sleep 600; }
                  location = /count { stub_status; }
                }
                """.formatted(port, own));
    }

    /** Load generators take a redirect for a success, so the back end's own count must cover what they report. */
    static Supplier<Load> counted(Daemon backend, Supplier<Load> load) {
        return () -> {
            long before = requestsAt(backend);
            Load result = load.get();
            assertThat(requestsAt(backend) - before)
                    .as("requests at the back end")
                    .isGreaterThan(result.requests());
            return result;
        };
    }

    /** With those for the count itself. */
    static long requestsAt(Daemon backend) {
        return Long.parseLong(new Client(backend.port(), null).get("/count").find("requests\\s+\\d+ \\d+ (\\d+)"));
    }
}
