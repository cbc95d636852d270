package io.gatehouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Map.entry;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Outside programs. Without one its tests are skipped and listed by {@link TestSummary}. */
public final class Programs {
    private static final int PATIENCE_SECONDS = 120;
    private static final int FIRST_PORT = 12_000;
    private static final int PORTS = 20_000;
    private static final AtomicInteger nextPort = new AtomicInteger(new Random().nextInt(PORTS));

    /** The Debian packages for all that the program's tests need, unless there is just one, of the program's name. */
    private static final Map<String, String> PACKAGES = Map.ofEntries(
            entry("adminer", "adminer php-cli php-sqlite3"),
            entry("apache2", "apache2-bin"),
            entry("chromedriver", "chromium-driver"),
            entry("chromium", "chromium chromium-driver zbar-tools"),
            entry("dokuwiki", "dokuwiki php-cli php-gd php-xml"),
            entry("litmus", "litmus apache2-bin"),
            entry("mariadb-install-db", "mariadb-server"),
            entry("mariadbd", "mariadb-server"),
            entry("modsecurity-crs", "libmodsecurity3 modsecurity-crs"),
            entry("nginx", "nginx-light"),
            entry("node", "nodejs"),
            entry("php", "php-cli php-gd php-xml"),
            entry("pkcs11-tool", "opensc"),
            entry("samba", "samba samba-ad-provision samba-dsdb-modules samba-vfs-modules ldap-utils"),
            entry("simplesamlphp", "simplesamlphp php-cli php-mbstring php-xml"),
            entry("slapd", "slapd ldap-utils"),
            entry("setpriv", "util-linux"),
            entry("softhsm2-util", "softhsm2 opensc"),
            entry("ss", "iproute2"),
            entry("zbarimg", "zbar-tools"));

    public record Result(int exitCode, String output) {}

    private Programs() {}

    public static Path require(String name) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        requirePresent(name, found.isPresent());
        return found.orElseThrow();
    }

    public static void requirePresent(String name, boolean present) {
        requirePresent(name, present, "On Debian: apt install " + PACKAGES.getOrDefault(name, name));
    }

    /** The folder that an environment variable names; {@code content} says what belongs there. */
    public static Path requireFolder(String variable, String content) {
        String folder = System.getenv().getOrDefault(variable, "");
        requirePresent(variable, !folder.isEmpty(), "Set it to " + content + ".");
        return Path.of(folder);
    }

    private static void requirePresent(String name, boolean present, String remedy) {
        if (!present) {
            String reason = name + " is missing. " + remedy;
            if (Boolean.getBoolean("programs.required")) {
                throw new IllegalStateException(reason);
            }
            // Surefire reports nothing of a class that is aborted in @BeforeAll, except its output.
            System.out.println(reason);
            Assumptions.abort(reason);
        }
    }

    public static Result run(String name, String... arguments) {
        return run(
                new ProcessBuilder(Stream.concat(Stream.of(require(name).toString()), Stream.of(arguments))
                        .toList()),
                "");
    }

    /** Runs to the end; the output has both streams. */
    public static Result run(ProcessBuilder builder, String input) {
        try {
            Path output = Files.createTempFile("gatehouse-test", ".out");
            Process process = builder.redirectErrorStream(true)
                    .redirectOutput(output.toFile())
                    .start();
            try {
                try (OutputStream in = process.getOutputStream()) {
                    in.write(input.getBytes(UTF_8));
                }
                if (!process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                    throw new IllegalStateException(builder.command() + " did not end: " + Files.readString(output));
                }
                return new Result(process.exitValue(), new String(Files.readAllBytes(output), UTF_8));
            } finally {
                process.destroyForcibly();
                Files.delete(output);
            }
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    /** From below the range that the system hands out, so that no connection takes the port before its server does. */
    public static int freePort() {
        for (int attempt = 0; attempt < PORTS; attempt++) {
            int port = FIRST_PORT + nextPort.getAndIncrement() % PORTS;
            try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                // Try the next one.
            }
        }
        throw new IllegalStateException("No port on loopback is free.");
    }

    public static boolean isListening(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException e) {
            return false;
        }
    }

    public static void requireRuleSet() {
        requirePresent("modsecurity-crs", Files.exists(Path.of("/usr/share/modsecurity-crs/owasp-crs.load")));
    }
}
