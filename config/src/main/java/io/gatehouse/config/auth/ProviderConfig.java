package io.gatehouse.config.auth;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Location;
import java.time.Duration;
import java.util.List;

/** One OpenIdProvider or SamlProvider, with its Level elements, the weakest first. */
public record ProviderConfig(String name, Location location, Settings settings, List<Settings> levels) {
    private static final ValueType<List<String>> WORDS = ValueTypes.TEXT.list("[\\s,]+");
    private static final ValueType<List<String>> ITEMS = ValueTypes.TEXT.list("\\s*[,\\n]\\s*");
    private static final ValueType<String> NAME_PART =
            ValueTypes.matching("text of up to 60 characters without commas or spaces", "[!-~&&[^,]]{1,60}");

    public static final Parameter<String> ISSUER = Parameter.of(
                    "issuer", ValueTypes.TEXT, "The URL by which the provider calls itself.")
            .required();
    public static final Parameter<String> LABEL = Parameter.of("label", ValueTypes.TEXT, "Its name on the login page.");
    public static final Parameter<List<String>> TENANTS =
            Parameter.of("tenants", WORDS, "The tenant ids that may log in.").byDefault("");
    public static final Parameter<String> CLIENT_ID = Parameter.of(
                    "clientId", ValueTypes.TEXT, "The gateway's name at the provider.")
            .required();
    public static final Parameter<String> CLIENT_SECRET =
            Parameter.of("clientSecret", ValueTypes.TEXT, "Its secret.").secret();
    public static final Parameter<String> CLIENT_KEY =
            Parameter.of("clientKey", RealmConfig.WORD, "A KeyObject, in place of the secret.");
    public static final Parameter<String> CLIENT_KEY_ID =
            Parameter.of("clientKeyId", ValueTypes.TEXT, "The kid under which the provider knows that key.");
    public static final Parameter<List<String>> ALLOW = Parameter.of(
                    "allow",
                    ValueTypes.matching(
                                    "rule: *, group:NAME, domain:NAME or user:NAME", "\\*|(group|domain|user):\\S.*")
                            .list("\\s*[,\\n]\\s*|\\s+(?=(group|domain|user):)"),
                    "Who may enter.")
            .required();
    public static final Parameter<List<String>> SCOPES =
            Parameter.of("scopes", WORDS, "What is asked for, beside openid.").byDefault("");
    public static final Parameter<List<String>> PARAMETERS = Parameter.of(
                    "parameters",
                    ValueTypes.matching("name=value", "[\\w.-]+=\\S+").list("\\s+"),
                    "Added to each login request.")
            .byDefault("");
    public static final Parameter<Boolean> USER_INFO = Parameter.of(
                    "userInfo", ValueTypes.BOOLEAN, "Also reads the user info.")
            .byDefault("true");
    public static final Parameter<String> USER_CLAIM =
            Parameter.of("userClaim", ValueTypes.TEXT, "What names the user.");
    public static final Parameter<String> USER_SUFFIX = Parameter.of("userSuffix", NAME_PART, "Added to each name.");
    public static final Parameter<String> GROUPS_CLAIM = Parameter.of(
                    "groupsClaim", ValueTypes.TEXT, "What lists the groups, or none.")
            .byDefault("groups");
    public static final Parameter<String> GROUP_PREFIX =
            Parameter.of("groupPrefix", NAME_PART, "Put before each group.");
    public static final Parameter<Duration> TOLERANCE = Parameter.of(
                    "clockTolerance", ValueTypes.seconds(0, 600), "How far the clocks may differ.")
            .byDefault("60");
    public static final Parameter<Duration> RECHECK = Parameter.of(
                    "recheck", ValueTypes.seconds(1, 86_400), "The longest time between two refreshes.")
            .byDefault("300");
    public static final Parameter<String> CA_FILE =
            Parameter.of("caFile", ValueTypes.TEXT, "A key reference: whom to trust for TLS.");
    public static final Parameter<String> PROXY = Parameter.of(
            "proxy",
            ValueTypes.matching("proxy: http://host:port", "http://([\\w.-]+|\\[[\\p{XDigit}:]+]):\\d{1,5}/?"),
            "The way to the provider.");
    public static final Parameter<List<String>> CONSOLE_ADMINS = Parameter.of(
                    "consoleAdmins", ITEMS, "Groups that administer the gateway.")
            .byDefault("");
    public static final Parameter<List<String>> CONSOLE_AUDITORS = Parameter.of(
                    "consoleAuditors", ITEMS, "Groups that may look at the console.")
            .byDefault("");
    public static final List<Parameter<?>> PROVIDER = List.of(
            RealmConfig.NAME,
            ISSUER,
            LABEL,
            TENANTS,
            CLIENT_ID,
            CLIENT_SECRET,
            CLIENT_KEY,
            CLIENT_KEY_ID,
            ALLOW,
            SCOPES,
            PARAMETERS,
            USER_INFO,
            USER_CLAIM,
            USER_SUFFIX,
            GROUPS_CLAIM,
            GROUP_PREFIX,
            TOLERANCE,
            RECHECK,
            CA_FILE,
            PROXY,
            CONSOLE_ADMINS,
            CONSOLE_AUDITORS);

    public static final Parameter<String> METADATA = Parameter.of(
                    "metadata", ValueTypes.TEXT, "The URL or file of the provider's metadata.")
            .required();
    public static final Parameter<String> ENTITY_ID = Parameter.of(
                    "entityId", ValueTypes.TEXT, "The gateway's name at the provider.")
            .required();
    public static final Parameter<String> SAML_ISSUER =
            Parameter.of("issuer", ValueTypes.TEXT, "The provider's entityID, if the metadata describes several.");
    public static final Parameter<String> KEY =
            Parameter.of("key", RealmConfig.WORD, "A KeyObject that signs messages and opens encrypted assertions.");
    public static final Parameter<Boolean> SIGN_REQUESTS = Parameter.of(
                    "signRequests",
                    ValueTypes.BOOLEAN,
                    "Signs login requests even if the metadata does not ask for it.")
            .byDefault("false");
    public static final Parameter<Boolean> UNSOLICITED = Parameter.of(
                    "idpInitiated", ValueTypes.BOOLEAN, "Takes logins that the provider starts.")
            .byDefault("false");
    public static final Parameter<String> NAME_ID_FORMAT =
            Parameter.of("nameIdFormat", ValueTypes.TEXT, "The format of NameID to ask for.");
    public static final Parameter<String> USER_ATTRIBUTE =
            Parameter.of("userAttribute", ValueTypes.TEXT, "What names the user, in place of the NameID.");
    public static final Parameter<String> GROUPS_ATTRIBUTE = Parameter.of(
                    "groupsAttribute", ValueTypes.TEXT, "What lists the groups, or none.")
            .byDefault("groups");
    public static final Parameter<String> EMAIL_ATTRIBUTE = Parameter.of(
            "emailAttribute", ValueTypes.TEXT, "An address that the provider has verified, for domain: rules.");
    public static final List<Parameter<?>> SAML = List.of(
            RealmConfig.NAME,
            METADATA,
            ENTITY_ID,
            ALLOW,
            LABEL,
            SAML_ISSUER,
            KEY,
            SIGN_REQUESTS,
            UNSOLICITED,
            NAME_ID_FORMAT,
            USER_ATTRIBUTE,
            USER_SUFFIX,
            GROUPS_ATTRIBUTE,
            GROUP_PREFIX,
            EMAIL_ATTRIBUTE,
            TOLERANCE,
            CA_FILE,
            PROXY);

    public static final Parameter<String> LEVEL_NAME =
            Parameter.of("name", RealmConfig.WORD, "One of the realm's levels.").required();
    public static final Parameter<List<String>> ACR =
            Parameter.of("acr", WORDS, "Values of acr that give it.").byDefault("");
    public static final Parameter<List<String>> AMR =
            Parameter.of("amr", WORDS, "Values of amr that give it.").byDefault("");
    static final List<Parameter<?>> LEVEL = List.of(LEVEL_NAME, ACR, AMR);

    /** The Level elements that give at least this one of the realm's levels. */
    public List<Settings> reaching(String level, List<String> ofRealm) {
        return levels.stream()
                .filter(own -> ofRealm.indexOf(own.get(LEVEL_NAME)) >= ofRealm.indexOf(level))
                .toList();
    }

    public boolean isSaml() {
        return settings.isSet(METADATA);
    }

    /** The type of the step that leads to it. */
    public String stepType() {
        return isSaml() ? "saml" : "oidc";
    }

    public String element() {
        return isSaml() ? "SamlProvider" : "OpenIdProvider";
    }
}
