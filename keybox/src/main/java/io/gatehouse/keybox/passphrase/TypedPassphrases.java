package io.gatehouse.keybox.passphrase;

import io.gatehouse.keybox.Secrets;
import java.util.Optional;
import java.util.function.Function;

/**
 * Passphrases that were typed while a configuration was checked, for the server that then starts in the same process.
 * That has its own classes and no terminal, and shares only the system properties.
 */
public final class TypedPassphrases {
    private TypedPassphrases() {}

    public static Optional<String> recall(String question) {
        return Optional.ofNullable(System.getProperty(property(question)));
    }

    /** Asks each question once. */
    public static Function<String, Optional<String>> remembering(Function<String, Optional<String>> prompt) {
        return question -> recall(question).or(() -> {
            Optional<String> answer = prompt.apply(question);
            answer.ifPresent(text -> System.setProperty(property(question), text));
            return answer;
        });
    }

    private static String property(String question) {
        return "gatehouse.typed-password." + Secrets.text(Secrets.sha256(question));
    }
}
