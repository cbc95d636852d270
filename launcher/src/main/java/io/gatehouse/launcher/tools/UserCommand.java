package io.gatehouse.launcher.tools;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.ejb.Throttles;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.RealmDirectories;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.page.LogText;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gatehouse user}. */
@Command(name = "user", description = "Manages the users of the gateway's own database.")
public final class UserCommand {
    private static final String STDIN_HELP =
            "Reads the password from the first line of standard input, instead of asking.";

    private final Terminal terminal;

    public UserCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Command(description = "Adds a user.")
    void add(
            @Parameters(paramLabel = "NAME") String typed,
            @Option(names = "--group", paramLabel = "G", description = "A group; may be repeated.") @Nullable
                    List<String> typedGroups,
            @Option(names = "--password-stdin", description = STDIN_HELP) boolean fromInput,
            @Mixin StateOptions state)
            throws IOException {
        String name = User.normalise(typed);
        List<String> groups = requireNonNullElse(typedGroups, List.<String>of()).stream()
                .map(User::normalise)
                .toList();
        if (!User.isPossibleName(name)) {
            throw new Failure("A user's name has 1 to 255 characters, and no control characters.");
        }
        if (groups.stream().anyMatch(group -> !User.isPossibleName(group) || group.contains(","))) {
            throw new Failure(
                    "A group's name has 1 to 255 characters, and no comma or control character. Repeat --group for several.");
        }
        String hash = Argon2id.hash(password(fromInput));
        if (!state.withNewOrExistingDatabase(
                database -> audited(database, database.users().add(name, hash, groups), "Added", name))) {
            throw new Failure("The user '" + name + "' exists already. 'gatehouse user passwd' sets a new password.");
        }
        terminal.out().println("Added '" + name + "'.");
    }

    @Command(description = "Lists the users and their groups.")
    void list(@Mixin StateOptions state) throws IOException {
        state.withDatabase(database -> database.users().list())
                .forEach(user -> terminal.out()
                        .println((LogText.of(user.name()) + "\t" + LogText.of(String.join(",", user.groups()))
                                        + (user.disabled() ? "\tdisabled" : ""))
                                .stripTrailing()));
    }

    @Command(description = "Sets a user's password, and ends their sessions.")
    void passwd(
            @Parameters(paramLabel = "NAME") String typed,
            @Option(names = "--password-stdin", description = STDIN_HELP) boolean fromInput,
            @Mixin StateOptions state)
            throws IOException {
        String hash = Argon2id.hash(password(fromInput));
        change(
                state,
                typed,
                "Set the password of",
                (database, name) -> database.users().setPassword(name, hash));
    }

    @Command(description = "Removes a user, and ends their sessions.")
    void remove(@Parameters(paramLabel = "NAME") String typed, @Mixin StateOptions state) throws IOException {
        change(state, typed, "Removed", (database, name) -> database.users().remove(name));
    }

    @Command(description = "Keeps a user from logging in, and ends their sessions.")
    void disable(@Parameters(paramLabel = "NAME") String typed, @Mixin StateOptions state) throws IOException {
        change(state, typed, "Disabled", (database, name) -> database.users().setDisabled(name, true));
    }

    @Command(description = "Lets a disabled user log in again.")
    void enable(@Parameters(paramLabel = "NAME") String typed, @Mixin StateOptions state) throws IOException {
        change(state, typed, "Enabled", (database, name) -> database.users().setDisabled(name, false));
    }

    @Command(description = "Forgets a user's failed logins.")
    void unlock(@Parameters(paramLabel = "NAME") String typed, @Mixin Directory directory, @Mixin StateOptions state)
            throws IOException {
        change(state, typed, "Unlocked", (database, name) -> {
            Throttles.guarding(database, directory.realm).forEach(throttle -> throttle.unlock(name));
            return !directory.realm.equals(TotpStore.OWN_USERS)
                    || database.users().exists(name);
        });
    }

    @Command(
            name = "reset-totp",
            description = "Removes a user's authenticator and recovery codes, so that they enrol again.")
    void resetTotp(
            @Parameters(paramLabel = "NAME") String typed,
            @Option(
                            names = "--issuer",
                            paramLabel = "URL",
                            description = "For somebody from this provider. NAME is then their subject.")
                    Optional<String> issuer,
            @Mixin Directory directory,
            @Mixin StateOptions state)
            throws IOException {
        String name = User.normalise(typed);
        if (!state.withDatabase(database -> audited(
                database,
                resetAuthenticators(
                        database,
                        directory.realm,
                        issuer.map(url -> OutsideIdentity.idOf(url, typed)).orElse(name)),
                "Removed the authenticator of",
                name))) {
            throw new Failure("'" + name + "' has no authenticator.");
        }
        terminal.out().println("Removed the authenticator of '" + name + "'.");
    }

    private static boolean resetAuthenticators(GatewayDatabase database, String realm, String name) {
        boolean removed = false;
        for (String directory : new RealmDirectories(database.pool()).of(Set.of(realm))) {
            removed |= database.secondFactors(database.userDataKey(), directory).reset(name);
        }
        return removed;
    }

    /** Whose users are meant. */
    public static final class Directory {
        @Option(
                names = "--realm",
                paramLabel = "REALM",
                description = "For a user of a realm that has its own UserDatabase or LdapDirectory.")
        String realm = TotpStore.OWN_USERS;
    }

    private void change(StateOptions state, String typed, String done, BiPredicate<GatewayDatabase, String> action)
            throws IOException {
        String name = User.normalise(typed);
        if (!state.withDatabase(database -> audited(database, action.test(database, name), done, name))) {
            throw new Failure("There is no user '" + name + "'.");
        }
        terminal.out().println(done + " '" + name + "'.");
    }

    private static boolean audited(GatewayDatabase database, boolean changed, String done, String name) {
        if (changed) {
            new AuditStore(database.pool()).add(AuditEvent.byCommand(done + " a user", name, ""));
        }
        return changed;
    }

    private String password(boolean fromInput) throws IOException {
        String password =
                fromInput ? terminal.readInput(65_536).lines().findFirst().orElse("") : ask();
        if (!PasswordPolicy.allows(password, 1)) {
            throw new Failure("A password has 1 to " + PasswordPolicy.MAX_LENGTH + " characters.");
        }
        if (!PasswordPolicy.allows(password)) {
            terminal.err()
                    .println("Warning: the password has fewer than " + PasswordPolicy.MIN_LENGTH
                            + " characters. The console will demand a longer one.");
        }
        return password;
    }

    @SuppressWarnings("SystemConsoleNull") // On Java 17 it is null without a terminal.
    private static String ask() {
        java.io.Console console = System.console();
        if (console == null) {
            throw new Failure("There is no terminal to ask for the password; use --password-stdin.");
        }
        char[] first = console.readPassword("Password: ");
        if (first == null || !Arrays.equals(first, console.readPassword("Again: "))) {
            throw new Failure("The two passwords differ.");
        }
        return new String(first);
    }
}
