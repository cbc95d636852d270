package io.gatehouse.launcher.tools;

import io.gatehouse.config.diagnostic.Diagnostic;
import io.gatehouse.config.load.LoadResult;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse check}. */
@Command(name = "check", description = "Checks a configuration. Exit code 0 if it would load.")
public final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Option(
            names = "--config",
            required = true,
            paramLabel = "DIR",
            description = "The folder with web.xml or navajo.xml.")
    Path folder = Path.of("");

    @Option(names = "--connectors", description = "Also checks the Connector and SSL elements, as 'run' takes them.")
    boolean connectors;

    @Option(
            names = "--connect",
            description = "Also tries each provider and directory. Exit code 1 if one does not work.")
    boolean connect;

    @Mixin
    JsonOption json;

    @Mixin
    StateOptions state;

    public CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        LoadResult result = Configurations.load(
                folder, state.settings(connectors ? Map.of("gatehouse.connectors", "true") : Map.of()), terminal);
        long errors = result.diagnostics().stream().filter(Diagnostic::isError).count();
        StringWriter probes = new StringWriter();
        int failed = connect
                ? result.config()
                        .map(config -> new SourceProbes(config.auth(), new PrintWriter(probes, true)).run())
                        .orElse(0)
                : 0;
        json.print(
                terminal,
                Map.of(
                        "valid",
                        errors + failed == 0,
                        "probes",
                        probes.toString().lines().toList(),
                        "findings",
                        result.diagnostics().stream()
                                .map(each -> Map.of(
                                        "severity",
                                        each.severity().name().toLowerCase(Locale.ROOT),
                                        "file",
                                        each.location().file(),
                                        "line",
                                        each.location().line(),
                                        "message",
                                        each.message()))
                                .toList()),
                () -> {
                    result.diagnostics().forEach(terminal.out()::println);
                    terminal.out()
                            .println((errors == 0
                                            ? "The configuration would load: "
                                            : "The configuration is refused: " + count(errors, "error") + ", ")
                                    + count(result.diagnostics().size() - errors, "warning") + ".");
                    probes.toString().lines().forEach(terminal.out()::println);
                });
        return errors + failed == 0 ? 0 : 1;
    }

    private static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
