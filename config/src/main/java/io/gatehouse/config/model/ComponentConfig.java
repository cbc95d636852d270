package io.gatehouse.config.model;

import io.gatehouse.config.declaration.Declaration;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.Location;
import java.util.Map;
import java.util.Optional;

/** One filter or servlet of a web.xml. */
public sealed interface ComponentConfig {

    String name();

    Location location();

    /** The short name of a built-in component, or the name of a Java class. */
    String className();

    /** A component that declares its parameters. */
    record Declared(String name, Location location, Declaration declaration, Settings settings)
            implements ComponentConfig {
        @Override
        public String className() {
            return declaration.name();
        }
    }

    /** A user's own class, which gets its parameters as text. */
    record Custom(String name, Location location, String className, Map<String, String> parameters)
            implements ComponentConfig {}

    /** The text of a declared parameter, if the file sets it. */
    default Optional<String> text(String parameterName) {
        return this instanceof Declared declared
                ? declared.declaration().parameters().stream()
                        .filter(parameter -> parameter.name().equals(parameterName)
                                && declared.settings().isSet(parameter))
                        .findFirst()
                        .map(declared.settings()::text)
                : Optional.empty();
    }

    default boolean plays(String role) {
        return this instanceof Declared declared
                && declared.declaration().roles().contains(role);
    }
}
