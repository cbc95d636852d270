package io.gatehouse.it.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.GatewayTest;
import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The litmus suite gives the same results through the gateway as directly. */
class WebDavIT extends GatewayTest {
    private static final Path MODULES = Path.of("/usr/lib/apache2/modules");

    @Test
    void litmusSeesNoDifference(@TempDir Path folder) throws IOException {
        Programs.require("litmus");
        // Apache gives up root, so its folders must be open to all.
        for (Path open : List.of(
                folder, Files.createDirectory(folder.resolve("dav")), Files.createDirectory(folder.resolve("lock")))) {
            Files.setPosixFilePermissions(open, PosixFilePermissions.fromString("rwxrwxrwx"));
        }
        int port = Programs.freePort();
        Path conf = Files.writeString(
                folder.resolve("httpd.conf"),
                Stream.of("mpm_event", "authz_core", "dav", "dav_fs")
                                .map(name -> "LoadModule " + name + "_module " + MODULES.resolve("mod_" + name + ".so")
                                        + "\n")
                                .collect(Collectors.joining())
                        + """
                ServerName localhost
                Listen 127.0.0.1:%d
                User nobody
                Group nogroup
                PidFile httpd.pid
                ErrorLog error.log
                DocumentRoot HERE/dav
                DavLockDB HERE/lock/db
                <Directory HERE/dav>
                Dav On
                </Directory>
                """.formatted(port).replace("HERE", folder.toString()));
        try (Daemon server = Daemon.start(
                port,
                folder.resolve("out.log"),
                "apache2",
                "-d",
                folder.toString(),
                "-f",
                conf.toString(),
                "-DFOREGROUND")) {
            gateway.serve(
                    new Site().servlet("Dav", "HttpConnectorServlet", "/*", "InetAddress=127.0.0.1:" + server.port()));
            List<String> direct = litmus(folder, port);
            assertThat(direct).filteredOn(line -> line.endsWith("pass")).hasSizeGreaterThan(80);
            assertThat(litmus(folder, gateway.httpPort)).isEqualTo(direct);
        }
    }

    /** Each test's name and result. */
    private static List<String> litmus(Path folder, int port) {
        String output = Programs.run(
                        new ProcessBuilder("litmus", "--keep-going", "http://127.0.0.1:" + port + "/")
                                .directory(folder.toFile()),
                        "")
                .output();
        return Pattern.compile("(\\w+)\\.* (pass|FAIL|SKIPPED|WARNING)")
                .matcher(output)
                .results()
                .map(found -> found.group(1) + " " + found.group(2))
                .toList();
    }
}
