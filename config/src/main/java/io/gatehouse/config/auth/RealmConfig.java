package io.gatehouse.config.auth;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Location;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** One realm: where its users are, which roles they get, and how they log in. */
public record RealmConfig(
        String name,
        Location location,
        Settings settings,
        Optional<Settings> database,
        Optional<DirectoryConfig> directory,
        Map<String, ProviderConfig> providers,
        List<Settings> roles,
        List<FlowConfig> flows) {
    static final ValueType<String> WORD =
            ValueTypes.matching("name of up to 60 letters, digits, dots, dashes or underscores", "[\\w.-]{1,60}");
    private static final ValueType<String> SQL_NAME =
            ValueTypes.matching("name of a table or column", "[A-Za-z_]\\w{0,62}(\\.[A-Za-z_]\\w{0,62})?");

    static final Parameter<String> NAME =
            Parameter.of("name", WORD, "What a filter's Realm parameter names.").required();
    public static final Parameter<List<String>> LEVELS = Parameter.of(
                    "levels", WORD.list("[\\s,]+"), "The authentication levels, the weakest first.")
            .byDefault("auth.weak auth.strong");
    public static final Parameter<Duration> INACTIVE = Parameter.of(
            "inactiveInterval", ValueTypes.seconds(1, 400_000_000), "For filters with InactivePolicy global.");
    public static final Parameter<Duration> REAUTH = Parameter.of(
                    "reauthInterval",
                    ValueTypes.seconds(0, 400_000_000),
                    "Locks an idle login, for filters without ReauthInterval.")
            .byDefault("0");
    public static final Parameter<Integer> ACCOUNT_FAILURES = Parameter.of(
                    "accountFailures", ValueTypes.integer(1, 1_000_000), "Failures that lock an account.")
            .byDefault("5");
    public static final Parameter<Integer> ADDRESS_FAILURES = Parameter.of(
                    "addressFailures", ValueTypes.integer(1, 1_000_000), "Failures that lock a client address.")
            .byDefault("50");
    public static final Parameter<Duration> LOCK_TIME = Parameter.of(
                    "lockTime", ValueTypes.seconds(1, 86_400), "How long a lock lasts, and a failure is remembered.")
            .byDefault("300");
    private static final String AUTHORITY = "[\\w-]+(\\.[\\w-]+)*(:\\d{1,5})?";
    public static final Parameter<String> LOGIN_HOST = Parameter.of(
            "loginHost",
            ValueTypes.matching("host name, perhaps with a port", AUTHORITY).map(name -> name.toLowerCase(Locale.ROOT)),
            "Where all logins happen.");
    public static final Parameter<String> LOGIN_PATH = Parameter.of(
                    "loginPath",
                    ValueTypes.matching("path", "/(?!/)[\\w./~-]*"),
                    "A path there behind the realm's login filter.")
            .byDefault("/");
    public static final Parameter<List<String>> HOSTS = Parameter.of(
                    "hosts",
                    ValueTypes.matching("host name, perhaps with *. or a port", "(\\*\\.)?" + AUTHORITY)
                            .map(name -> name.toLowerCase(Locale.ROOT))
                            .list("[\\s,]+"),
                    "Hosts that share the login, beside those that navajo.xml names.")
            .byDefault("");
    static final List<Parameter<?>> REALM = List.of(
            NAME,
            LOGIN_HOST,
            LOGIN_PATH,
            HOSTS,
            LEVELS,
            INACTIVE,
            REAUTH,
            ACCOUNT_FAILURES,
            ADDRESS_FAILURES,
            LOCK_TIME);

    public static final Parameter<String> CONNECT_STRING = Parameter.of(
                    "connectString",
                    ValueTypes.TEXT,
                    "postgresql://... or mariadb://...; the gateway's own database if not set.")
            .secret();
    public static final Parameter<String> USER_TABLE =
            Parameter.of("userTable", SQL_NAME, "One row for each user.").byDefault("user_account");
    public static final Parameter<String> NAME_COLUMN =
            Parameter.of("userNameColumn", SQL_NAME, "The name.").byDefault("user_id");
    public static final Parameter<String> PASSWORD_COLUMN =
            Parameter.of("passwordColumn", SQL_NAME, "The password's hash.").byDefault("password");
    public static final Parameter<String> DISABLED_COLUMN =
            Parameter.of("disabledColumn", SQL_NAME, "True or 1 for a user who may not log in.");
    public static final Parameter<String> GROUP_TABLE =
            Parameter.of("groupTable", SQL_NAME, "One row for each membership.").byDefault("user_group");
    public static final Parameter<String> GROUP_USER_COLUMN =
            Parameter.of("groupTableUserNameColumn", SQL_NAME, "The user's name there; userNameColumn if not set.");
    public static final Parameter<String> GROUP_COLUMN =
            Parameter.of("groupNameColumn", SQL_NAME, "The group's name.").byDefault("group_id");
    public static final Parameter<List<String>> DIGESTS = Parameter.of(
            "digestAlgorithm",
            ValueTypes.matching(
                            "digest: MD5, SHA-1, SHA-256, SHA-384, SHA-512 or none",
                            "(?i)MD5|SHA(-(1|256|384|512))?|none")
                    .list("[\\s,]+"),
            "The unsalted digests that count; all if not set.");
    public static final Parameter<String> ENCODING = Parameter.of(
            "encoding",
            ValueTypes.matching("digest encoding: Hex or Base64", "(?i)hex|base64"),
            "How those are written; either if not set.");
    public static final Parameter<Boolean> WRITABLE = Parameter.of(
                    "writable",
                    BOOLEAN,
                    "Lets the gateway upgrade hashes to Argon2id at login, and users change their passwords.")
            .byDefault("false");
    static final List<Parameter<?>> DATABASE = List.of(
            CONNECT_STRING,
            USER_TABLE,
            NAME_COLUMN,
            PASSWORD_COLUMN,
            DISABLED_COLUMN,
            GROUP_TABLE,
            GROUP_USER_COLUMN,
            GROUP_COLUMN,
            DIGESTS,
            ENCODING,
            WRITABLE);

    public static final Parameter<String> ROLE_NAME = Parameter.of(
                    "name", ValueTypes.matching("name without commas or spaces", "[^,\\s]+"), "The role.")
            .required();
    public static final Parameter<List<String>> ROLE_GROUPS = Parameter.of(
                    "groups", ValueTypes.GROUP_NAMES, "Members of any of these get it; * is everyone.")
            .required();
    public static final Parameter<String> LEVEL = Parameter.of("level", WORD, "One of the realm's levels.");
    static final List<Parameter<?>> ROLE = List.of(ROLE_NAME, ROLE_GROUPS, LEVEL);

    /** Whether a step names it. Otherwise it is only for the console. */
    public boolean uses(ProviderConfig provider) {
        return flows.stream()
                .flatMap(flow -> flow.stages().stream())
                .flatMap(List::stream)
                .anyMatch(step -> step.settings().find(FlowConfig.Step.PROVIDER).equals(Optional.of(provider.name())));
    }
}
