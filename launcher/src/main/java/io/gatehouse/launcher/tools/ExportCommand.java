package io.gatehouse.launcher.tools;

import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.PrivateFiles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.revisions.RevisionStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse export}. */
@Command(name = "export", sortOptions = false, description = "Writes a revision to a folder, secrets included.")
public final class ExportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--config",
            required = true,
            paramLabel = "DIR",
            description = "A folder that is empty or does not exist.")
    Path folder = Path.of("");

    @Option(
            names = "--revision",
            paramLabel = "N",
            description = "An earlier one, to roll back by applying it. Default: the active one.")
    Optional<Integer> wanted = Optional.empty();

    @Mixin
    StateOptions state;

    private record Export(RevisionStore.Revision active, ConfigFiles files) {}

    public ExportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (Files.exists(folder)
                && !(Files.isDirectory(folder)
                        && ConfigFiles.read(folder).names().isEmpty())) {
            throw new Failure(folder + " is not an empty folder.");
        }
        Export export = state.withDatabase(database -> {
            Revisions revisions = Revisions.of(database);
            RevisionStore.Revision active = revisions
                    .store()
                    .active()
                    .orElseThrow(() -> new Failure(
                            "There is no revision yet. 'gatehouse run' or 'gatehouse apply' makes the first."));
            return new Export(active, revisions.files(wanted.orElse(active.number())));
        });
        export.files.writeTo(PrivateFiles.createFolder(folder));
        new RevisionMark(folder).write(export.active);
        terminal.out().println("Wrote revision " + wanted.orElse(export.active.number()) + " to " + folder + ".");
        return 0;
    }
}
