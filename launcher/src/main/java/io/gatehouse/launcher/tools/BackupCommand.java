package io.gatehouse.launcher.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.DatabaseAccess;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.backup.BadBackupException;
import io.gatehouse.persistence.keys.MasterKeyCheck;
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
        if (settings.database().isEmpty() && !DatabaseAccess.hasEmbedded(settings)) {
            throw new Failure("There is no gateway to back up: " + settings.home()
                    + " has no embedded database. Check --home, or name the database with --db.");
        }
        String source = settings.databaseAddress()
                .map(address -> "the database " + address)
                .orElse("the embedded database in " + settings.home());
        Path draft = Files.createTempFile(requireNonNull(file.toAbsolutePath().getParent()), ".backup", "");
        try {
            state.withAddress(address -> {
                MasterKeyCheck.run(address, settings.masterKey());
                try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                    Writer out = new BufferedWriter(Channels.newWriter(channel, UTF_8));
                    Backup.write(address, out);
                    out.flush();
                    channel.force(true);
                }
            });
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (BadBackupException e) {
            throw new Failure("No backup was made of " + source + ". " + e.getMessage(), e);
        } finally {
            Files.deleteIfExists(draft);
        }
        terminal.out()
                .println("Wrote " + file + " from " + source + ". To restore it you also need the master key in "
                        + settings.masterKey().origin() + ".");
        return 0;
    }
}
