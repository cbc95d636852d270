package io.gatehouse.launcher.migration;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.load.ConfigLoader;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.config.variable.Variables;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.web.dispatch.ComponentCatalog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatehouse import-nevisproxy}. */
@Command(
        name = "import-nevisproxy",
        description = "Makes a configuration folder from a nevisProxy instance, and says what is left to do.")
public final class ImportCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Parameters(
            paramLabel = "INSTANCE_DIR",
            description = "Such as /var/opt/nevisproxy/default, or a copy of it. It is only read.")
    Path instance = Path.of("");

    @Option(names = "--config", required = true, paramLabel = "DIR", description = "A new or empty folder.")
    Path config = Path.of("");

    public ImportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        try (Stream<Path> there = Files.exists(config) ? Files.list(config) : Stream.empty()) {
            if (there.findAny().isPresent()) {
                throw new Failure(config + " is not empty. Name a new folder.");
            }
        }
        Import work = new Import(instance, config);
        work.run();
        work.copied.forEach(line -> terminal.out().println("Copied " + line + "."));

        // Whatever the settings allow, nothing that the files name is run.
        KeyAccess.of(config, Map.of(), false).useInProcess();
        LoadResult check = new ConfigLoader(new ComponentCatalog(), new Variables(terminal.environment(), false))
                .loadRevision(config);
        List<String> left = new ArrayList<>();
        work.missing.forEach(
                path -> left.add(path + " was not found. Copy it into " + config + ", and correct its path."));
        check.diagnostics().stream().filter(Diagnostic::isError).forEach(error -> left.add(error.toString()));
        if (!work.realms.isEmpty()) {
            left.add("auth.xml has the realms " + String.join(", ", work.realms)
                    + ", each with a password login. Give them their users, roles and"
                    + " second factors, and bring TokenAssembler and KeyStore over from esauth4.xml.");
            left.add(
                    "Give each back end that verifies tokens a verifier for Gatehouse's, and the output of 'gatehouse token certificate'.");
        }
        left.add("Read the warnings of 'gatehouse check --connectors --config " + config
                + "'. A mended error may uncover more.");
        left.add("Start it: gatehouse run --connectors --config " + config);
        terminal.out().println("Left to do:");
        for (int i = 0; i < left.size(); i++) {
            terminal.out().println("%3d. %s".formatted(i + 1, left.get(i)));
        }
        return 0;
    }
}
