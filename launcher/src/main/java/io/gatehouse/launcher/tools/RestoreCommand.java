package io.gatehouse.launcher.tools;

import io.gatehouse.keybox.MasterKey;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.backup.Backup;
import io.gatehouse.persistence.backup.BadBackupException;
import io.gatehouse.persistence.keys.MasterKeyCheck;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code gatehouse restore}. */
@Command(
        name = "restore",
        description =
                "Loads a backup into a database that no gateway has used. The backup's master key must be in place.")
public final class RestoreCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(paramLabel = "FILE", description = "From 'gatehouse backup' of this or an earlier release.")
    Path file;

    @Mixin
    StateOptions state;

    public RestoreCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException, SQLException {
        MasterKey masterKey = state.settings(Map.of()).masterKey();
        try (BufferedReader in = Files.newBufferedReader(file)) {
            state.withAddress(
                    address -> Backup.restore(address, in, loaded -> MasterKeyCheck.run(loaded, address, masterKey)));
        } catch (BadBackupException e) {
            throw new Failure(e.getMessage() + " Nothing was restored.", e);
        } catch (CharacterCodingException e) {
            throw new Failure(file + " is not UTF-8 text. If you have compressed the backup, unpack it first.", e);
        }
        terminal.out().println("Restored " + file + ".");
        return 0;
    }
}
