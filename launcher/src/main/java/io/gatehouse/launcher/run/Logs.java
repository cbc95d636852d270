package io.gatehouse.launcher.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sends the gateway's log and the container's to files of their own, and only what needs attention to the terminal. */
final class Logs extends Handler {
    private static final int FILE_BYTES = 20 << 20;
    private static final int FILES = 5;
    private static final int MAX_CAUSES = 50;
    /** The log manager holds loggers weakly. */
    private static final Logger OWN = Logger.getLogger("io.gatehouse");

    private final PrintWriter terminal;
    private final Handler gateway;
    private final Handler container;
    private final Path folder;
    private final AtomicReference<@Nullable String> firstFault = new AtomicReference<>();
    private final AtomicReference<@Nullable Throwable> firstContainerFault = new AtomicReference<>();
    private volatile boolean serving;

    private Logs(Path folder, PrintWriter terminal) throws IOException {
        this.folder = folder;
        this.terminal = terminal;
        this.gateway = file(folder, "gatehouse");
        this.container = file(folder, "server");
    }

    static Logs start(Path folder, PrintWriter terminal) throws IOException {
        Logs logs = new Logs(PrivateFiles.createFolder(folder), terminal);
        Logger.getLogger("").addHandler(logs);
        OWN.setLevel(Level.INFO);
        PrintStream stray = new PrintStream(Files.newOutputStream(folder.resolve("server.out")), true, UTF_8);
        System.setOut(stray);
        System.setErr(stray);
        return logs;
    }

    private static Handler file(Path folder, String name) throws IOException {
        FileHandler handler =
                new FileHandler(folder.toString().replace("%", "%%") + "/" + name + "-%g.log", FILE_BYTES, FILES, true);
        handler.setEncoding("UTF-8");
        handler.setFormatter(new Formatter() {
            @Override
            public String format(LogRecord entry) {
                StringWriter trace = new StringWriter();
                if (entry.getThrown() != null) {
                    entry.getThrown().printStackTrace(new PrintWriter(trace));
                }
                return entry.getInstant().truncatedTo(ChronoUnit.MILLIS) + " " + entry.getLevel() + " "
                        + formatMessage(entry) + "\n" + trace;
            }
        });
        return handler;
    }

    void nowServing() {
        serving = true;
    }

    /** The gateway's own reason if it gave one, else what is behind {@code failure} and the container's first error. */
    String startFault(Throwable failure) {
        String own = firstFault.get();
        if (own != null) {
            return own;
        }
        return Stream.concat(Stream.of(failure), Stream.ofNullable(firstContainerFault.get()))
                .map(Logs::rootCause)
                .distinct()
                .collect(Collectors.joining("\n", "", "\nSee the logs in " + folder + "."));
    }

    private static String rootCause(Throwable failure) {
        Throwable root = Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
                .limit(MAX_CAUSES)
                .reduce(failure, (outer, inner) -> inner);
        return (root instanceof Failure ? requireNonNullElse(root.getMessage(), "") : root.toString()).strip();
    }

    @Override
    public void publish(LogRecord entry) {
        String logger = requireNonNullElse(entry.getLoggerName(), "");
        if (logger.startsWith(OWN.getName())) {
            gateway.publish(entry);
            if (!serving && entry.getLevel().equals(Level.SEVERE)) {
                firstFault.compareAndSet(null, entry.getMessage());
            } else if (entry.getLevel().intValue() >= Level.WARNING.intValue()
                    || logger.endsWith("ConfigurationService")) {
                terminal.println(entry.getInstant().truncatedTo(ChronoUnit.SECONDS) + " " + entry.getMessage());
            }
        } else if (!isHarmless(entry)) {
            container.publish(entry);
            if (!serving && entry.getLevel().equals(Level.SEVERE)) {
                firstContainerFault.compareAndSet(null, entry.getThrown());
            }
        }
    }

    /** The container's scanner cannot read the classes that some libraries carry for later Java releases. */
    private static boolean isHarmless(LogRecord entry) {
        return entry.getThrown() != null
                && String.valueOf(entry.getThrown().getMessage()).startsWith("Unsupported class file major version");
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}
}
