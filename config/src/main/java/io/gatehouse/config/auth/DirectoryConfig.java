package io.gatehouse.config.auth;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.Location;
import java.util.List;
import java.util.Optional;

/** An LdapDirectory. Its defaults are the realm module's, which WARs use without this file. */
public record DirectoryConfig(Location location, Settings settings) {
    public static final Parameter<String> BASE_DN = Parameter.of(
                    "baseDn", ValueTypes.TEXT, "Below which the people are.")
            .required();
    private static final Parameter<Boolean> START_TLS =
            Parameter.of("startTls", ValueTypes.BOOLEAN, "For ldap://; on, except on loopback.");
    private static final ValueType<String> ATTRIBUTES =
            ValueTypes.matching("list of attributes", "[A-Za-z][\\w-]*([\\s,]+[A-Za-z][\\w-]*)*");
    public static final List<Parameter<?>> PARAMETERS = List.of(
            Parameter.of("url", ValueTypes.TEXT, "The servers, in the order in which they are tried.")
                    .required(),
            START_TLS,
            ProviderConfig.CA_FILE,
            Parameter.of("bindDn", ValueTypes.TEXT, "The account that searches."),
            Parameter.of("bindPassword", ValueTypes.TEXT, "Its password.").secret(),
            BASE_DN,
            Parameter.of("userFilter", ValueTypes.TEXT, "Which entries are people who may log in."),
            Parameter.of("nameAttribute", ATTRIBUTES, "What names the user."),
            Parameter.of("loginAttributes", ATTRIBUTES, "What else people may type."),
            Parameter.of("groupBaseDn", ValueTypes.TEXT, "Below which the groups are."),
            Parameter.of("groupNameAttribute", ValueTypes.TOKEN, "What names a group."));

    public Optional<String> text(String name) {
        return PARAMETERS.stream()
                .filter(parameter -> parameter.name().equals(name))
                .findFirst()
                .flatMap(settings::find)
                .map(String::valueOf);
    }
}
