package io.gatehouse.config.auth;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Location;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One TokenAssembler. {@code signer} names a KeyObject; without it the gateway's own key signs. */
public record AssemblerConfig(
        String name,
        Location location,
        List<Selector> selectors,
        Settings spec,
        List<Settings> fields,
        Optional<String> signer) {

    /** All of its given conditions must hold. */
    public record Selector(Optional<String> domain, Optional<String> resource) {}

    public static final Parameter<String> VERSION = Parameter.of(
                    "version",
                    ValueTypes.matching("version: CSSO-1.0, 1.0 or JWT", "(?i)CSSO-1\\.0|1\\.0|JWT")
                            .map(text -> text.toUpperCase(Locale.ROOT)),
                    "The token's format.")
            .byDefault("CSSO-1.0");
    public static final Parameter<Duration> TTL = Parameter.of(
                    "ttl", ValueTypes.seconds(1, 400_000_000), "How long it is valid.")
            .byDefault("28800");
    public static final Parameter<Boolean> GMT = Parameter.of(
                    "useGmt", ValueTypes.BOOLEAN, "false writes local time with its offset.")
            .byDefault("true");
    public static final Parameter<String> ALGORITHM =
            Parameter.of("algorithm", ValueTypes.TOKEN, "The usual one for the key if not set.");
    public static final Parameter<String> AUDIENCE = Parameter.of(
            "audience", ValueTypes.matching("name without commas", "[^,]+"), "The application that the token is for.");
    public static final Parameter<String> ISSUER =
            Parameter.of("issuer", ValueTypes.TEXT, "Who made it; gatehouse in a JWT if not set.");
    static final List<Parameter<?>> SPEC = List.of(VERSION, TTL, GMT, ALGORITHM, AUDIENCE, ISSUER);

    public static final Parameter<String> FIELD_SOURCE = Parameter.of(
                    "src",
                    ValueTypes.matching("source: session, const, request or notes", "(?i)session|const|request|notes")
                            .map(text -> text.toUpperCase(Locale.ROOT)),
                    "Where the value comes from.")
            .required();
    public static final Parameter<String> FIELD_KEY = Parameter.of(
                    "key",
                    ValueTypes.matching(
                            "key that may be used; passwords and codes may not", "(?s)(?!isiweb(passwd|newpw|otp)).*"),
                    "The value's name, or a constant.")
            .required();
    public static final Parameter<String> FIELD_NAME =
            Parameter.of("as", ValueTypes.TOKEN, "Its name in the token.").required();
    static final List<Parameter<?>> FIELD = List.of(FIELD_SOURCE, FIELD_KEY, FIELD_NAME);
}
