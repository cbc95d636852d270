package io.gatehouse.launcher.tools;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.ejb.Throttles;
import io.gatehouse.ejb.identity.StoredPasskeys;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.launcher.Failure;
import io.gatehouse.launcher.Terminal;
import io.gatehouse.launcher.home.StateOptions;
import io.gatehouse.persistence.GatewayDatabase;
import io.gatehouse.persistence.audit.AuditEvent;
import io.gatehouse.persistence.audit.AuditStore;
import io.gatehouse.persistence.users.PasswordLinks;
import io.gatehouse.persistence.users.RealmDirectories;
import io.gatehouse.persistence.users.TotpStore;
import io.gatehouse.persistence.users.UserDirectory;
import io.gatehouse.persistence.users.UserStore;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.password.Argon2id;
import io.gatehouse.realm.password.PasswordPolicy;
import io.gatehouse.realm.users.User;
import io.gatehouse.web.core.page.LogText;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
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
            @Option(names = "--no-password", description = "Leaves the password to the user: see 'user link'.")
                    boolean without,
            @Mixin StateOptions state)
            throws IOException {
        String name = User.normalise(typed);
        List<String> groups = groupNames(typedGroups);
        if (!User.isPossibleName(name)) {
            throw new Failure("A user's name has 1 to 255 characters, and no control characters.");
        }

        String hash = Argon2id.hash(without ? Secrets.randomText(32) : password(fromInput));
        if (!state.withNewOrExistingDatabase(
                database -> audited(database, database.users().add(name, hash, groups), "Added", name))) {
            throw new Failure("The user '" + name + "' exists already. 'gatehouse user passwd' sets a new password.");
        }
        terminal.out().println("Added '" + name + "'.");
    }

    @Command(description = "Lists the users and their groups.")
    void list(@Mixin JsonOption json, @Mixin StateOptions state) throws IOException {
        List<UserStore.User> users =
                state.withDatabase(database -> database.users().list());
        json.print(
                terminal,
                Map.of(
                        "users",
                        users.stream()
                                .map(user -> Map.of(
                                        "name", user.name(), "groups", user.groups(), "disabled", user.disabled()))
                                .toList()),
                () -> users.forEach(user -> terminal.out()
                        .println((LogText.of(user.name()) + "\t" + LogText.of(String.join(",", user.groups()))
                                        + (user.disabled() ? "\tdisabled" : ""))
                                .stripTrailing())));
    }

    @Command(description = "Shows a user's groups, after any change. Taking one away ends the user's sessions.")
    void groups(
            @Parameters(paramLabel = "NAME") String typed,
            @Option(names = "--add", paramLabel = "G", description = "May be repeated.") @Nullable List<String> added,
            @Option(names = "--remove", paramLabel = "G", description = "May be repeated.") @Nullable
                    List<String> removed,
            @Mixin JsonOption json,
            @Mixin StateOptions state)
            throws IOException {
        String name = User.normalise(typed);
        Set<String> groups = state.withDatabase(database -> {
            UserDirectory directory = new UserDirectory(database.pool());
            List<String> before = directory
                    .find(name)
                    .orElseThrow(() -> new Failure("There is no user '" + name + "'."))
                    .groups();
            Set<String> after = new TreeSet<>(before);
            after.addAll(groupNames(added));
            groupNames(removed).forEach(after::remove);
            if (audited(
                            database,
                            !after.equals(Set.copyOf(before)) && setGroups(directory, name, after),
                            "Set the groups of",
                            name)
                    && !after.containsAll(before)) {
                directory.revokeLogins(name);
            }
            return after;
        });
        json.print(
                terminal,
                Map.of("name", name, "groups", groups),
                () -> groups.forEach(group -> terminal.out().println(LogText.of(group))));
    }

    private static boolean setGroups(UserDirectory directory, String name, Set<String> groups) {
        if (directory.setGroups(name, groups) == UserDirectory.Result.LAST_ADMIN) {
            throw new Failure("'" + name + "' is the last administrator. Put another user into the group admin first.");
        }
        return true;
    }

    private static List<String> groupNames(@Nullable List<String> typed) {
        List<String> groups = requireNonNullElse(typed, List.<String>of()).stream()
                .map(User::normalise)
                .toList();
        if (groups.stream().anyMatch(group -> !User.isPossibleName(group) || group.contains(","))) {
            throw new Failure(
                    "A group's name has 1 to 255 characters, and no comma or control character. Repeat the option for several.");
        }
        return groups;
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

    @Command(description = "Prints a one-time link by which a user sets their password.")
    void link(
            @Parameters(paramLabel = "NAME") String typed,
            @Option(
                            names = "--url",
                            paramLabel = "URL",
                            defaultValue = "https://localhost:8443",
                            description = "Where people reach the gateway (${DEFAULT-VALUE}).")
                    String url,
            @Option(
                            names = "--hours",
                            paramLabel = "N",
                            defaultValue = "" + PasswordLinks.USUAL_HOURS,
                            description = "How long it lasts (${DEFAULT-VALUE}).")
                    int hours,
            @Mixin StateOptions state)
            throws IOException {
        if (hours < 1 || hours > PasswordLinks.MOST_HOURS || !url.matches("https?://[^/?#\\s]+/?")) {
            throw new Failure(
                    "--hours takes 1 to " + PasswordLinks.MOST_HOURS + ", and --url an address without a path.");
        }
        String name = User.normalise(typed);
        terminal.out()
                .println(url.replaceFirst("/$", "")
                        + state.withDatabase(database -> new PasswordLinks(database.pool())
                                        .make(name, hours)
                                        .filter(any -> audited(database, true, "Made a password link for", name)))
                                .orElseThrow(() -> new Failure("There is no enabled user '" + name + "'.")));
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
            @Mixin Outside outside,
            @Mixin Directory directory,
            @Mixin StateOptions state)
            throws IOException {
        reset(
                "authenticator",
                typed,
                directory,
                state,
                (database, stored) ->
                        database.secondFactors(database.userDataKey(), stored).reset(outside.idOf(typed)));
    }

    @Command(name = "reset-passkeys", description = "Removes a user's passkeys.")
    void resetPasskeys(
            @Parameters(paramLabel = "NAME") String typed,
            @Mixin Outside outside,
            @Mixin Directory directory,
            @Mixin StateOptions state)
            throws IOException {
        reset(
                "passkeys",
                typed,
                directory,
                state,
                (database, stored) -> StoredPasskeys.in(database, stored).removeAll(outside.idOf(typed)));
    }

    private void reset(
            String what,
            String typed,
            Directory directory,
            StateOptions state,
            BiPredicate<GatewayDatabase, String> removal)
            throws IOException {
        String name = User.normalise(typed);
        if (!state.withDatabase(database -> {
            boolean removed = false;
            for (String stored : new RealmDirectories(database.pool()).of(Set.of(directory.realm))) {
                removed |= removal.test(database, stored);
            }
            return audited(database, removed, "Removed the " + what + " of", name);
        })) {
            throw new Failure("'" + name + "' has no " + what + ".");
        }
        terminal.out().println("Removed the " + what + " of '" + name + "'.");
    }

    /** Whether the name is a provider's. */
    public static final class Outside {
        @Option(
                names = "--issuer",
                paramLabel = "URL",
                description = "For somebody from this provider. NAME is then their subject.")
        Optional<String> issuer = Optional.empty();

        String idOf(String typed) {
            return issuer.map(url -> OutsideIdentity.idOf(url, typed)).orElse(User.normalise(typed));
        }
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
