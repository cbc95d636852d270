package io.gatehouse.launcher.tools;

import io.gatehouse.keybox.Pem;
import io.gatehouse.keybox.reference.KeyReferences;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Prompts;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.tokens.InvalidTokenException;
import io.gatehouse.tokens.SecToken;
import io.gatehouse.tokens.SecTokenVerifier;
import io.gatehouse.web.core.page.LogText;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gatehouse token}. */
@Command(name = "token", description = "Works with the tokens that back ends receive.")
public final class TokenCommand {
    private final Terminal terminal;

    public TokenCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(
            description =
                    "Verifies the SecToken or JWT on standard input and prints its fields. Exit code 1 if it is invalid.")
    void verify(
            @Option(
                            names = "--cert",
                            paramLabel = "KEY",
                            description =
                                    "Trusted certificates: a file or another key reference. Default: the gateway's own.")
                    @Nullable
                    List<String> references,
            @Option(names = "--realm", paramLabel = "REALM", description = "Refuses a token of another realm.")
                    Optional<String> realm,
            @Option(names = "--audience", paramLabel = "NAME", description = "Refuses a token for another audience.")
                    Optional<String> audience,
            @Mixin JsonOption json,
            @Mixin StateOptions state)
            throws IOException {
        String text = terminal.readInput(4 * SecTokenVerifier.MAX_LENGTH)
                .strip()
                .replaceFirst("^(?i)" + SecToken.HEADER + ":\\s*", "");
        SecTokenVerifier trusting = SecTokenVerifier.trusting(
                references == null
                        ? ownCertificates(state)
                        : references.stream()
                                .flatMap(written -> KeyReferences.parse(
                                        written, Path.of(""), Prompts.keyAccess(state.settings(Map.of()), terminal))
                                        .signers()
                                        .stream())
                                .toList());
        SecTokenVerifier inRealm = realm.map(trusting::requiringRealm).orElse(trusting);
        try {
            SecToken token = audience.map(inRealm::requiringAudience)
                    .orElseGet(inRealm::acceptingAnyAudience)
                    .verify(text);
            json.print(
                    terminal,
                    Map.of(
                            "version",
                            token.version(),
                            "signed",
                            token.signedAt().toString(),
                            "expires",
                            token.expiresAt().toString(),
                            "fields",
                            token.fields()),
                    () -> {
                        terminal.out()
                                .println("version: " + token.version() + "\nsigned: " + token.signedAt() + "\nexpires: "
                                        + token.expiresAt());
                        token.fields()
                                .forEach((name, value) -> terminal.out().println(LogText.of(name + ": " + value)));
                    });
        } catch (InvalidTokenException e) {
            throw new Failure("The token is invalid (" + e.reason() + "). " + e.getMessage(), e);
        }
    }

    @Command(description = "Prints the certificates with which back ends verify the gateway's tokens.")
    void certificate(@Mixin StateOptions state) throws IOException {
        terminal.out().println(Pem.write(ownCertificates(state)).strip());
    }

    private static List<X509Certificate> ownCertificates(StateOptions state) throws IOException {
        return state.withDatabase(database -> database.keys().verifierCertificates(Instant.now()));
    }
}
