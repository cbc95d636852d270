package io.gatehouse.launcher.tools;

import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.ApiTokens;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatehouse api-token}. */
@Command(name = "api-token", description = "Manages the tokens of the admin API.")
public final class ApiTokenCommand {
    private final Terminal terminal;

    public ApiTokenCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(description = "Makes a token and prints it. It cannot be shown again.")
    void add(
            @Parameters(paramLabel = "NAME") String name,
            @Option(
                            names = "--role",
                            required = true,
                            paramLabel = "admin|auditor",
                            description = "An auditor can only read.")
                    String role,
            @Option(names = "--days", paramLabel = "N", description = "When it expires. Default: never.") int days,
            @Mixin StateOptions state)
            throws IOException {
        String secret = state.withDatabase(database -> {
            String made = new ApiTokens(database.pool()).add(name, role, days);
            new AuditStore(database.pool()).add(AuditEvent.byCommand("Added an API token", name, "Role " + role));
            return made;
        });
        terminal.out().println(secret);
    }

    @Command(description = "Lists the tokens.")
    void list(@Mixin JsonOption json, @Mixin StateOptions state) throws IOException {
        List<ApiTokens.Token> tokens = state.withDatabase(database -> new ApiTokens(database.pool()).list());
        json.print(
                terminal,
                Map.of(
                        "tokens",
                        tokens.stream()
                                .map(token -> Map.of(
                                        "name",
                                        token.name(),
                                        "role",
                                        token.role(),
                                        "expires",
                                        token.expires().map(Instant::toString),
                                        "lastUsed",
                                        token.lastUsed().map(Instant::toString)))
                                .toList()),
                () -> tokens.forEach(token -> terminal.out()
                        .println(token.name() + "\t" + token.role()
                                + token.expires().map(end -> "\tuntil " + end).orElse(""))));
    }

    @Command(description = "Removes a token.")
    void remove(@Parameters(paramLabel = "NAME") String name, @Mixin StateOptions state) throws IOException {
        state.withDatabase(database -> {
            new ApiTokens(database.pool()).remove(name);
            new AuditStore(database.pool()).add(AuditEvent.byCommand("Removed an API token", name, ""));
            return name;
        });
        terminal.out().println("Removed '" + name + "'.");
    }
}
