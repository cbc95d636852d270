package io.gatehouse.launcher.main;

import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.keybox.KeyboxException;
import io.gatehouse.launcher.BuildInfo;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.install.InstallCommand;
import io.gatehouse.launcher.keybox.KeyboxCommand;
import io.gatehouse.launcher.migration.ImportCommand;
import io.gatehouse.launcher.run.RunCommand;
import io.gatehouse.launcher.tools.ApiTokenCommand;
import io.gatehouse.launcher.tools.ApplyCommand;
import io.gatehouse.launcher.tools.BackupCommand;
import io.gatehouse.launcher.tools.CheckCommand;
import io.gatehouse.launcher.tools.ComponentsCommand;
import io.gatehouse.launcher.tools.ExplainCommand;
import io.gatehouse.launcher.tools.ExportCommand;
import io.gatehouse.launcher.tools.KeysCommand;
import io.gatehouse.launcher.tools.LearnCommand;
import io.gatehouse.launcher.tools.RestoreCommand;
import io.gatehouse.launcher.tools.StatusCommand;
import io.gatehouse.launcher.tools.TokenCommand;
import io.gatehouse.launcher.tools.UserCommand;
import io.gatehouse.persistence.database.StoreUnavailableException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;
import java.util.logging.LogManager;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The gatehouse command. */
@Command(
        name = "gatehouse",
        versionProvider = Main.Version.class,
        description = "A web access gateway: one login in front of applications that it does not change.",
        subcommands = {
            RunCommand.class,
            CheckCommand.class,
            ExplainCommand.class,
            LearnCommand.class,
            ApplyCommand.class,
            ExportCommand.class,
            ComponentsCommand.class,
            UserCommand.class,
            TokenCommand.class,
            KeyboxCommand.class,
            KeysCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            InstallCommand.class,
            ImportCommand.class,
            StatusCommand.class,
            ApiTokenCommand.class,
            CompletionCommand.class,
            HelpCommand.class
        })
public final class Main {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Shows this help.")
    boolean help;

    @Option(names = "--version", versionHelp = true, description = "Shows the version and the commit.")
    boolean version;

    private Main() {}

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            BuildInfo build = BuildInfo.read();
            return new String[] {
                "Gatehouse " + build.version() + " (commit " + build.commit().orElse("unknown") + ")"
            };
        }
    }

    public static void main(String[] arguments) {
        // Libraries say nothing on the terminal; a command reports its own faults.
        LogManager.getLogManager().reset();
        System.exit(execute(Terminal.system(), arguments));
    }

    /** Returns the exit code: 0, 1 for a failure, 2 for wrong usage. */
    public static int execute(Terminal terminal, String... arguments) {
        CommandLine.IFactory factory = new CommandLine.IFactory() {
            @Override
            public <K> K create(Class<K> type) throws Exception {
                return Arrays.stream(type.getConstructors())
                                .anyMatch(made ->
                                        List.of(made.getParameterTypes()).contains(Terminal.class))
                        ? type.getDeclaredConstructor(Terminal.class).newInstance(terminal)
                        : CommandLine.defaultFactory().create(type);
            }
        };
        // Scripts call the keybox often, and building the parsers of all other commands would slow each start.
        boolean keybox = arguments.length > 0 && arguments[0].equals("keybox");
        return new CommandLine(keybox ? new KeyboxCommand(terminal) : new Main(), factory)
                .setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setOut(terminal.out())
                .setErr(terminal.err())
                .setExecutionExceptionHandler((failure, command, parsed) -> report(failure, terminal))
                .execute(Arrays.copyOfRange(arguments, keybox ? 1 : 0, arguments.length));
    }

    private static int report(Exception failure, Terminal terminal) {
        if (failure instanceof Failure
                || failure instanceof KeyboxException
                || failure instanceof StoreUnavailableException
                || failure instanceof InvalidValueException) {
            terminal.err().println("gatehouse: " + failure.getMessage());
        } else if (failure instanceof IOException
                || failure instanceof UncheckedIOException
                || failure instanceof SQLException) {
            terminal.err().println("gatehouse: " + failure);
        } else {
            failure.printStackTrace(terminal.err());
        }
        return 1;
    }
}
