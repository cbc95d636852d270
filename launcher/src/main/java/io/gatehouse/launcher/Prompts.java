package io.gatehouse.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gatehouse.ejb.ProcessSettings;
import io.gatehouse.keybox.passphrase.KeyAccess;
import io.gatehouse.keybox.passphrase.TypedPassphrases;
import java.io.ByteArrayOutputStream;
import java.io.Console;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;

/** Questions to whoever runs a command: at the terminal if there is one, and otherwise as lines of standard input. */
public final class Prompts {
    private static final int MAX_LINE_BYTES = 4096;

    private final Terminal terminal;

    public Prompts(Terminal terminal) {
        this.terminal = terminal;
    }

    /** How a command that loads a configuration gets at its keys. It asks for a passphrase only at a terminal. */
    public static KeyAccess keyAccess(ProcessSettings settings, Terminal terminal) {
        Prompts prompts = new Prompts(terminal);
        return KeyAccess.of(settings.home(), terminal.environment(), settings.allowExec())
                .withPrompt(TypedPassphrases.remembering(
                        question -> prompts.hasTerminal() ? prompts.secret(question) : Optional.empty()));
    }

    public boolean hasTerminal() {
        return console().isPresent();
    }

    private Optional<Console> console() {
        return Optional.ofNullable(System.console()).filter(any -> isStandardInput());
    }

    private boolean isStandardInput() {
        return terminal.in().equals(System.in);
    }

    /** Not shown while it is typed. Nothing at the end of the input, or if the answer is empty. */
    public Optional<String> secret(String question) {
        return console()
                .map(console -> Optional.ofNullable(console.readPassword("%s: ", question))
                        .map(String::new))
                .orElseGet(() -> readUnseen(question + ":"))
                .filter(answer -> !answer.isEmpty());
    }

    /** Java has no console once the output is redirected, though somebody may still be typing. */
    private Optional<String> readUnseen(String question) {
        if (!isStandardInput() || !stty("-echo")) {
            return read(question);
        }
        Thread onInterrupt = new Thread(() -> stty("echo"));
        Runtime.getRuntime().addShutdownHook(onInterrupt);
        try {
            return read(question);
        } finally {
            stty("echo");
            Runtime.getRuntime().removeShutdownHook(onInterrupt);
        }
    }

    /** False if the input is no terminal. */
    private static boolean stty(String setting) {
        try {
            Process stty = new ProcessBuilder("stty", setting)
                    .redirectInput(ProcessBuilder.Redirect.INHERIT)
                    .start();
            return stty.onExit().join().exitValue() == 0;
        } catch (IOException e) {
            return false;
        }
    }

    /** Nothing at the end of the input. */
    public Optional<String> line(String question) {
        return console()
                .map(console -> Optional.ofNullable(console.readLine("%s ", question)))
                .orElseGet(() -> read(question))
                .map(String::strip);
    }

    private Optional<String> read(String question) {
        terminal.err().println(question);
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        try {
            int next = terminal.in().read();
            if (next < 0) {
                return Optional.empty();
            }
            for (; next >= 0 && next != '\n'; next = terminal.in().read()) {
                line.write(next);
                if (line.size() > MAX_LINE_BYTES) {
                    throw new Failure("The answer is longer than " + MAX_LINE_BYTES + " bytes.");
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Optional.of(line.toString(UTF_8).replaceAll("^\uFEFF|\r$", ""));
    }
}
