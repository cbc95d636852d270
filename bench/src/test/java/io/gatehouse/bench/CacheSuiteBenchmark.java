package io.gatehouse.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.gatehouse.it.support.Site;
import io.gatehouse.testing.Daemon;
import io.gatehouse.testing.Parallel;
import io.gatehouse.testing.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** npm's http-cache-tests against the CacheFilter and against Apache httpd's mod_cache. */
class CacheSuiteBenchmark {
    private static final String PACKAGE = "http-cache-tests@0.4.5";
    private static final String SUITE = "target/tools/node_modules/http-cache-tests";
    private static final String DRIVER = "cache-tests.mjs";

    @Test
    void cacheSuite(@TempDir Path folder) throws IOException {
        Programs.Result install = Programs.run(
                "npm",
                "install",
                "--prefix",
                "target/tools",
                "--ignore-scripts",
                "--no-audit",
                "--no-fund",
                "--no-save",
                PACKAGE);
        assertThat(install.exitCode()).as(install.output()).isZero();
        int port = Programs.freePort();
        try (Daemon origin =
                        Daemon.start(port, folder.resolve("origin.log"), "node", DRIVER, SUITE, "origin", "" + port);
                Daemon apache = apache(folder, origin);
                Subject gateway = gateway(folder, origin)) {
            List<String> urls = List.of(gateway.url(""), "http://127.0.0.1:" + apache.port());
            List<String> reports = Parallel.run(
                    2,
                    i -> Programs.run("node", DRIVER, SUITE, "run", urls.get(i)).output());
            Files.writeString(Path.of("target/cache-tests-gatehouse.txt"), reports.get(0));
            Files.writeString(Path.of("target/cache-tests-apache.txt"), reports.get(1));
            for (String kind : List.of("required", "optimal")) {
                Figures.add("Cache suite: " + kind + " tests", count(reports.get(0), kind), "tests");
                Figures.add(
                        "Cache suite: " + kind + ", Gatehouse passes", count(reports.get(0), kind + " pass"), "tests");
                Figures.add(
                        "Cache suite: " + kind + ", Apache httpd passes",
                        count(reports.get(1), kind + " pass"),
                        "tests");
            }
            for (String passes : List.of("required pass", "optimal pass")) {
                assertThat(count(reports.get(0), passes)).as(passes).isGreaterThan(count(reports.get(1), passes));
            }
            String manual = Files.readString(Path.of("../docs/cache.md"));
            assertThat(reports.get(0).lines().filter(line -> line.startsWith("required fail")))
                    .as("failures that the manual explains")
                    .allMatch(line -> manual.contains("`" + line.split(" ")[2] + "`"));
        }
    }

    private static int count(String report, String start) {
        return (int) report.lines().filter(line -> line.startsWith(start)).count();
    }

    /** The suite also sends a method that is neither HTTP's nor WebDAV's. */
    private static Subject gateway(Path folder, Daemon origin) throws IOException {
        Site site = new Site()
                .with("CacheFilter", "FreshnessFromBackend=true", "CacheQuery=true", "IgnoreRequest=false")
                .servlet("App", "HttpConnectorServlet", "/*", "InetAddress=127.0.0.1:" + origin.port());
        Files.writeString(
                Files.createDirectories(folder.resolve("config/site/WEB-INF")).resolve("web.xml"), site.toString());
        Files.writeString(folder.resolve("config/navajo.xml"), """
                <Navajo><Service><Engine defaultHost="localhost"><Host name="localhost">
                  <Context docBase="site" allowedMethods="ALL-HTTP, M-SEARCH"/>
                </Host></Engine></Service></Navajo>
                """);
        return Subject.start(folder, new Site());
    }

    /** With the cache settings under which the suite's authors run it, and enough threads that it drops no idle connection. Its workers are another user. */
    private static Daemon apache(Path folder, Daemon origin) throws IOException {
        Path root = Files.createDirectory(folder.resolve("apache-cache"));
        Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx--x--x"));
        Files.setPosixFilePermissions(root, PosixFilePermissions.fromString("rwxrwxrwx"));
        return Apache.proxy(folder, "127.0.0.1:" + origin.port(), List.of("cache", "cache_disk"), """
                CacheRoot %s
                CacheEnable disk /
                CacheStoreExpired On
                CacheIgnoreNoLastMod On
                CacheDefaultExpire 0
                ServerLimit 1
                ThreadLimit 256
                ThreadsPerChild 256
                MaxRequestWorkers 256
                KeepAliveTimeout 60
                """.formatted(root));
    }
}
