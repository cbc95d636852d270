package io.gatehouse.launcher.tools;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.revision.ConfigFiles;
import io.gatehouse.config.revision.Difference;
import io.gatehouse.config.revision.Masking;
import io.gatehouse.config.revision.TemporaryConfigFolder;
import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.ejb.configuration.Revisions;
import io.gatehouse.keybox.SealingKey;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.revisions.RevisionStore;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse apply}. */
@Command(
        name = "apply",
        sortOptions = false,
        description = "Makes a folder the active revision of all nodes that run without --config.")
public final class ApplyCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--config",
            required = true,
            paramLabel = "DIR",
            description = "The folder with web.xml or navajo.xml.")
    Path folder = Path.of("");

    @Option(names = "--comment", paramLabel = "TEXT", description = "For the history.")
    String comment = "";

    @Option(names = "--dry-run", description = "Only checks, and shows the difference.")
    boolean dryRun;

    @Option(names = "--force", description = "Also replaces a revision that was made after the folder's export.")
    boolean force;

    @Mixin
    StateOptions state;

    public ApplyCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        ProcessSettings settings = state.settings(Map.of());
        Configurations.require(Configurations.load(folder, settings, terminal));
        ConfigFiles files = ConfigFiles.read(folder);
        checkAsNodesWill(files, settings);
        RevisionMark marks = new RevisionMark(folder);
        Optional<RevisionMark.Mark> mark = marks.read();
        Function<GatewayDatabase, Optional<RevisionStore.Revision>> work =
                database -> apply(Revisions.of(database), files, mark);
        Optional<RevisionStore.Revision> applied = dryRun
                ? state.withDatabase(work, missing -> showAsFirst(files, missing))
                : state.withNewOrExistingDatabase(work);
        if (applied.isPresent() && mark.isPresent()) {
            marks.write(applied.get());
        }
        return 0;
    }

    /** A relative name that leads out of the folder, or to a hidden file, works here and on no node. */
    private void checkAsNodesWill(ConfigFiles files, ProcessSettings settings) {
        try (TemporaryConfigFolder copy =
                TemporaryConfigFolder.of(files, Path.of(System.getProperty("java.io.tmpdir")))) {
            LoadResult result = Configurations.loader(settings, terminal).loadRevision(copy.folder());
            if (result.config().isEmpty()) {
                throw new Failure(
                        "As a revision it is refused. That holds only what lies in the folder, without hidden files and empty folders.\n"
                                + copy.relative(result.report()));
            }
            result.diagnostics().forEach(warning -> terminal.err().println(copy.relative(warning.toString())));
        }
    }

    private Optional<RevisionStore.Revision> apply(
            Revisions revisions, ConfigFiles files, Optional<RevisionMark.Mark> mark) {
        Optional<RevisionStore.Revision> active = revisions.store().active();
        ConfigFiles before =
                active.map(revision -> revisions.files(revision.number())).orElse(ConfigFiles.NONE);
        int base = active.map(RevisionStore.Revision::number).orElse(0);
        if (files.differingFrom(before).isEmpty()) {
            terminal.out().println("Revision " + base + " is the same already.");
            return active.filter(any -> !dryRun);
        }
        showDifference(before, files, revisions.store().key());
        if (!force
                && mark.isPresent()
                && active.isPresent()
                && !mark.get().equals(RevisionMark.Mark.of(active.get()))) {
            throw new Failure("The folder was exported from revision "
                    + mark.get().revision() + ", but " + active.get().author() + " has activated revision " + base
                    + ". Export that, or replace it with --force.");
        }
        if (dryRun) {
            terminal.out().println("Nothing was changed.");
            return Optional.empty();
        }
        int number = revisions.add(base, AuditEvent.Actor.atShell(), comment, files, () -> {});
        terminal.out()
                .println("Revision " + number + " is active"
                        + active.map(old -> ", in place of revision " + base + " by " + old.author())
                                .orElse("") + ".");
        return revisions.store().history(number + 1, 1).stream().findFirst();
    }

    private Optional<RevisionStore.Revision> showAsFirst(ConfigFiles files, String missing) {
        files.names().forEach(name -> terminal.out().println("added: " + name));
        terminal.out().println("This would set up a new gateway, since " + missing + ". Nothing was changed.");
        return Optional.empty();
    }

    private void showDifference(ConfigFiles before, ConfigFiles after, SealingKey key) {
        List<Declaration> declarations = new ComponentCatalog().declarations();
        for (Difference difference : Difference.between(
                new Masking(before, declarations, key::hash).masked(),
                new Masking(after, declarations, key::hash).masked())) {
            terminal.out().println(difference.change().name().toLowerCase(Locale.ROOT) + ": " + difference.file());
            if (difference.change() == Difference.Change.CHANGED) {
                difference.lines().forEach(terminal.out()::println);
            }
        }
    }
}
