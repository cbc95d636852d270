package io.gatehouse.config.auth;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The stages that lead to a level. Each stage lists its alternatives. */
public record FlowConfig(Method method, String level, List<List<Step>> stages) {

    /** Whether nobody has proved anything before this stage. A step-up rests on the login. */
    public boolean beginsProofWith(List<Step> stage) {
        return method != Method.STEPUP
                && stages.stream()
                        .filter(each -> each.stream().anyMatch(step -> step.type() != StepType.SET))
                        .findFirst()
                        .equals(Optional.of(stage));
    }

    public enum Method {
        AUTHENTICATE,
        STEPUP,
        UNLOCK,
        RECHECK,
        CHANGEPASSWORD;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    public enum StepType {
        PASSWORD,
        BASIC,
        SOAP,
        CERTIFICATE,
        TOTP,
        PASSKEY,
        OIDC,
        SAML,
        BEARER,
        CHANGEPASSWORD,
        SET,
        /** A user's own class. */
        CLASS
    }

    /** {@code properties} are free for set and class steps; the others take attributes, which are in {@code settings}. */
    public record Step(StepType type, Settings settings, Map<String, String> properties) {
        public static final Parameter<String> CLASS = Parameter.of(
                        "class", ValueTypes.TEXT, "A class that implements LoginStep.")
                .required();
        public static final Parameter<String> USER_FROM = Parameter.of(
                        "userFrom",
                        ValueTypes.matching("part of a subject: CN, UID, EMAIL or DN", "(?i)CN|UID|EMAIL|DN"),
                        "What names the user.")
                .byDefault("CN");
        public static final Parameter<String> ISSUER = Parameter.of(
                        "issuer",
                        ValueTypes.matching("name of up to 60 characters without a colon", "[^:]{1,60}"),
                        "The name in the authenticator app.")
                .byDefault("Gatehouse");
        public static final Parameter<String> UNENROLLED = Parameter.of(
                        "unenrolled",
                        ValueTypes.matching("choice: enrol, deny or skip", "(?i)enrol|deny|skip"),
                        "What happens to a user who has none yet.")
                .byDefault("enrol");
        /** That of the realms' PasswordPolicy, which this module cannot see. */
        static final int USUAL_MIN_LENGTH = 12;

        public static final Parameter<Integer> MIN_LENGTH = Parameter.of(
                        "minLength", ValueTypes.integer(1, 128), "The shortest new password.")
                .byDefault(String.valueOf(USUAL_MIN_LENGTH));

        public static final Parameter<String> PROVIDER = Parameter.of(
                        "provider", RealmConfig.WORD, "A provider of the realm.")
                .required();
        public static final Parameter<String> AUDIENCE = Parameter.of(
                        "audience", ValueTypes.TEXT, "What the token's aud must hold.")
                .required();
        public static final Parameter<List<String>> SCOPE = Parameter.of(
                        "scope",
                        ValueTypes.matching("scope", "[!#-\\[\\]-~]+").list("\\s+"),
                        "Scopes that the token needs.")
                .byDefault("");
        public static final Parameter<Duration> CACHE_TIME = Parameter.of(
                        "cacheTime", ValueTypes.seconds(0, 3600), "How long a verdict on a token is remembered.")
                .byDefault("60");

        /** What a provider's login must give for this step to pass. */
        public Optional<String> levelDemandedIn(FlowConfig flow) {
            return settings.find(RealmConfig.LEVEL)
                    .or(() -> Optional.of(flow.level).filter(any -> flow.method == Method.STEPUP));
        }

        static List<Parameter<?>> parametersOf(StepType type) {
            return switch (type) {
                case CERTIFICATE -> List.of(USER_FROM);
                case TOTP -> List.of(ISSUER, UNENROLLED);
                case CHANGEPASSWORD -> List.of(MIN_LENGTH);
                case PASSKEY -> List.of(UNENROLLED);
                case OIDC, SAML -> List.of(PROVIDER, RealmConfig.LEVEL);
                case BEARER -> List.of(PROVIDER, AUDIENCE, SCOPE, CACHE_TIME);
                case CLASS -> List.of(CLASS);
                case PASSWORD, BASIC, SOAP, SET -> List.of();
            };
        }
    }
}
