package io.gatehouse.bench;

import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Apache httpd on loopback, as a peer. */
final class Apache {
    private Apache() {}

    /** A proxy to {@code backend}, with further modules and directives. */
    static Daemon proxy(Path folder, String backend, List<String> modules, String directives) throws IOException {
        int port = Programs.freePort();
        String loads = Stream.concat(Stream.of("mpm_event", "authz_core", "proxy", "proxy_http"), modules.stream())
                .map(name -> "LoadModule " + name + "_module /usr/lib/apache2/modules/mod_" + name + ".so\n")
                .collect(Collectors.joining());
        Path conf = Files.writeString(folder.resolve("httpd.conf"), loads + """
                ServerName localhost
                Listen 127.0.0.1:%d
                User nobody
                Group nogroup
                PidFile httpd.pid
                ErrorLog error.log
                LimitRequestBody 0
                ProxyPass / http://%s/
                """.formatted(port, backend) + directives);
        return Daemon.start(
                port,
                folder.resolve("out.log"),
                "apache2",
                "-d",
                folder.toString(),
                "-f",
                conf.toString(),
                "-DFOREGROUND");
    }
}
