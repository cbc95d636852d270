package io.gatehouse.launcher.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.backup.Backup;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.Writer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gatehouse backup}. */
@Command(
        name = "backup",
        description = "Writes the database to a file, also while the gateway runs. The master key is not in it.")
public final class BackupCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "It is replaced once the new backup is whole.")
    Path file;

    @Mixin
    StateOptions state;

    public BackupCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, SQLException {
        ProcessSettings settings = state.settings(Map.of());
        // A mistyped --home must not put an empty backup in the place of a good one.
        if (settings.masterKey().find().isEmpty()) {
            throw new Failure(
                    "There is no gateway to back up: " + settings.masterKey().origin() + " is missing.");
        }
        Path draft = Files.createTempFile(requireNonNull(file.toAbsolutePath().getParent()), ".backup", "");
        try {
            state.withAddress(address -> {
                // Opening checks the master key, and brings the schema to that of this release.
                GatewayDatabase.open(address, settings.masterKey()).close();
                try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                    Writer out = new BufferedWriter(Channels.newWriter(channel, UTF_8));
                    Backup.write(address, out);
                    out.flush();
                    channel.force(true);
                }
            });
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
        terminal.out()
                .println("Wrote " + file + ". To restore it you also need the master key in "
                        + settings.masterKey().origin() + ".");
        return 0;
    }
}
