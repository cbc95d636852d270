package io.gatehouse.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Outside programs. Without one its tests are skipped by name, except in CI, where they fail. */
public final class Programs {
    private static final int PATIENCE_SECONDS = 120;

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

    public static void requirePresent(String what, boolean present) {
        if (!present && "true".equals(System.getenv("CI"))) {
            throw new IllegalStateException(what + " is not installed, and CI must run every test.");
        }
        Assumptions.assumeTrue(present, what + " is not installed.");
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

    public static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static boolean isListening(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException e) {
            return false;
        }
    }
}
