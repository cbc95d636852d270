package io.gatehouse.launcher.main;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import picocli.AutoComplete;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code gatehouse completion}. */
@Command(
        name = "completion",
        description = "Prints a script that completes commands and options: source <(gatehouse completion bash)")
final class CompletionCommand implements Runnable {
    enum Shell {
        BASH,
        ZSH
    }

    @CommandLine.Spec
    CommandLine.Model.@Nullable CommandSpec spec;

    @Parameters(paramLabel = "bash|zsh", arity = "0..1")
    Shell shell = Shell.BASH;

    @Override
    public void run() {
        // The script uses bash's completion, which zsh can load once its own is set up.
        requireNonNull(spec)
                .commandLine()
                .getOut()
                .println((shell == Shell.ZSH
                                ? "(( $+functions[compdef] )) || { autoload -U compinit && compinit; }\n"
                                : "")
                        + AutoComplete.bash("gatehouse", spec.root().commandLine()));
    }
}
