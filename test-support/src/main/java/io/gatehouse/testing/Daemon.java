package io.gatehouse.testing;

import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** A server program that a test runs on a loopback port. */
public record Daemon(Process process, int port) implements AutoCloseable {

    public static Daemon start(int port, Path log, String name, String... arguments) throws IOException {
        Process process = new ProcessBuilder(
                        Stream.concat(Stream.of(Programs.require(name).toString()), Stream.of(arguments))
                                .toList())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        await().atMost(Duration.ofSeconds(60)).until(() -> !process.isAlive() || Programs.isListening(port));
        if (!process.isAlive()) {
            throw new IllegalStateException(name + " did not start: " + Files.readString(log));
        }
        return new Daemon(process, port);
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
