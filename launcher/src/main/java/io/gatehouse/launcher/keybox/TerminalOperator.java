package io.gatehouse.launcher.keybox;

import io.gatehouse.keybox.store.Operator;
import io.gatehouse.launcher.Prompts;
import io.gatehouse.launcher.Terminal;
import java.util.Optional;

/** The person, or script, at the terminal. With {@code batch} nothing is asked, and everything counts as confirmed. */
record TerminalOperator(Terminal terminal, boolean batch) implements Operator {
    /** Warnings go to standard error, so that they spoil no output that a program reads. */
    @Override
    public void tell(String message) {
        (message.startsWith("WARNING") ? terminal.err() : terminal.out()).println(message);
    }

    @Override
    public Optional<String> ask(String question) {
        return batch ? Optional.empty() : new Prompts(terminal).line(question);
    }

    Optional<String> askSecret(String question) {
        return batch ? Optional.empty() : new Prompts(terminal).secret(question);
    }

    @Override
    public boolean confirms(String question, boolean harmless) {
        return ask(question + " (y/n)")
                .map(answer -> answer.matches("(?i)y|yes"))
                .orElse(batch || harmless);
    }
}
