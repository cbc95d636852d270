package io.gatehouse.launcher.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntSupplier;

/** A PostgreSQL data folder and its server: on loopback only, with a password, and with fsync on. */
final class PostgresCluster {
    private static final String USER = "gatehouse";
    private static final int START_TRIES = 5;

    private final PostgresBinaries binaries;
    private final Path folder;
    private final Path data;
    private final Path log;
    private final Path passwordFile;

    /** Makes the cluster if there is none. A first start that was cut short leaves nothing behind that counts. */
    PostgresCluster(Path folder) throws IOException {
        this.folder = PrivateFiles.createFolder(folder.toAbsolutePath()).toRealPath();
        this.data = this.folder.resolve("data");
        this.log = this.folder.resolve("postgresql.log");
        this.passwordFile = this.folder.resolve("password");
        this.binaries = PostgresBinaries.unpackInto(this.folder);
        if (!Files.isDirectory(data)) {
            PrivateFiles.replace(passwordFile, Secrets.randomText(24).getBytes(UTF_8));
            Path draft = Files.createTempDirectory(this.folder, "data.draft");
            if (!binaries.run(
                    log,
                    "initdb",
                    "-D",
                    draft.toString(),
                    "-U",
                    USER,
                    "--pwfile",
                    passwordFile.toString(),
                    "--auth",
                    "scram-sha-256",
                    "-E",
                    "UTF8",
                    "--locale",
                    "C",
                    "--data-checksums")) {
                Folders.delete(draft);
                throw failure("could not be set up");
            }
            Files.move(draft, data, StandardCopyOption.ATOMIC_MOVE);
        }
    }

    /** Only when nobody uses the database. A server that a killed gateway has left may still run from them. */
    void removeOtherVersions() throws IOException {
        for (Path other : binaries.otherVersions()) {
            stop();
            Folders.delete(other);
        }
    }

    /** Nothing unless this folder's server is running. */
    OptionalInt port() throws IOException {
        List<String> lines = pidFile();
        return server().isPresent() && lines.size() >= 8 && lines.get(7).strip().equals("ready")
                ? OptionalInt.of(Integer.parseInt(lines.get(3)))
                : OptionalInt.empty();
    }

    /** After a crash the file's process id may be dead, or somebody else's. */
    private Optional<ProcessHandle> server() throws IOException {
        return pidFile().stream()
                .limit(1)
                .filter(line -> line.matches("\\d+"))
                .flatMap(line -> ProcessHandle.of(Long.parseLong(line)).stream())
                .filter(process -> isFromFolder(process.info()))
                .findFirst();
    }

    /**
     * Linux hides the program of a process that has more capabilities than this one, as a service's has. Its command
     * line stays visible, but anybody can forge that, so it counts only for the same user.
     */
    private boolean isFromFolder(ProcessHandle.Info process) {
        return process.command()
                .or(() -> process.commandLine()
                        .filter(any -> process.user()
                                .equals(ProcessHandle.current().info().user())))
                .filter(command -> command.startsWith(folder + "/"))
                .isPresent();
    }

    private List<String> pidFile() throws IOException {
        try {
            return Files.readAllLines(data.resolve("postmaster.pid"), ISO_8859_1);
        } catch (NoSuchFileException e) {
            return List.of();
        }
    }

    /** Takes over a server that is still running, as after kill -9 of the gateway. */
    String startAndGetUrl() throws IOException {
        String password = Files.readString(passwordFile).strip();
        start(PostgresCluster::freePort);
        return "postgresql://" + USER + ":" + password + "@127.0.0.1:" + port().orElseThrow() + "/postgres";
    }

    boolean isRunning() throws IOException {
        return server().isPresent();
    }

    void start(IntSupplier ports) throws IOException {
        for (int tries = 0; port().isEmpty(); tries++) {
            if (tries == START_TRIES) {
                throw failure("did not start");
            }
            // It may be half-way through starting or stopping, or its children may need a moment to go.
            stop();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(500L * tries));
            Files.deleteIfExists(data.resolve("postmaster.pid"));
            String options = "-p " + ports.getAsInt() + " -c listen_addresses=127.0.0.1 -c unix_socket_directories="
                    + " -c fsync=on -c synchronous_commit=on -c max_connections=300 -c log_checkpoints=off -c log_min_error_statement=panic -c log_error_verbosity=terse";
            binaries.run(
                    log,
                    "pg_ctl",
                    "start",
                    "--wait",
                    "--timeout",
                    "150",
                    "-D",
                    data.toString(),
                    "-l",
                    log.toString(),
                    "-o",
                    options);
        }
    }

    void stop() throws IOException {
        if (server().isPresent()
                && !binaries.run(log, "pg_ctl", "stop", "--wait", "--mode", "fast", "-D", data.toString())
                && server().isPresent()) {
            throw failure("did not stop");
        }
    }

    private static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Failure failure(String what) throws IOException {
        List<String> lines = Files.readAllLines(log, ISO_8859_1);
        String cause = lines.stream()
                .filter(line -> line.matches("(?i).*(fatal|panic|error|unshare).*"))
                .reduce((earlier, later) -> later)
                .orElse("no cause is given");
        return new Failure("The embedded database " + what + ": " + cause + ". See " + log
                + (cause.contains("unshare")
                        ? ". PostgreSQL cannot run as root here: run Gatehouse as another user, or use --db."
                        : "."));
    }
}
