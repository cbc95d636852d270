package io.gatehouse.launcher.main;

import static java.util.Objects.requireNonNull;

import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code gatehouse help}. The library's own knows only one level of commands. */
@Command(name = "help", description = "Shows the help of a command, such as 'help user add'.")
final class HelpCommand implements Runnable {
    @Spec
    @Nullable
    CommandSpec spec;

    @Parameters(paramLabel = "COMMAND")
    List<String> names = List.of();

    @Override
    public void run() {
        CommandLine command = requireNonNull(spec).root().commandLine();
        for (String name : names) {
            CommandLine next = command.getSubcommands().get(name);
            if (next == null) {
                throw new CommandLine.ParameterException(command, "There is no command '" + name + "'.");
            }
            command = next;
        }
        command.usage(command.getOut());
    }
}
