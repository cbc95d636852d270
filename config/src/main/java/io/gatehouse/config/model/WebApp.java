package io.gatehouse.config.model;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The content of one web.xml. Maps keep the order of the file. */
public record WebApp(
        Settings contextParameters,
        Map<String, ComponentConfig> filters,
        Map<String, ComponentConfig> servlets,
        List<Mapping> filterMappings,
        List<Mapping> servletMappings,
        Map<Integer, Path> errorPages,
        Map<String, String> mimeTypes) {

    public static final Parameter<String> APPLICATION_ID = Parameter.of(
                    "application-id",
                    ValueTypes.matching(
                            "name of up to 60 letters, digits, dots, dashes or underscores", "[\\w.-]{1,60}"),
                    "Keeps this file's sessions apart from those of other files in the same tables.")
            .byDefault("default");

    public static final Parameter<List<KeyText>> VERIFIER_CERTIFICATES = Parameter.of(
                    "SectokenVerifierCert",
                    new ValueType<>("key reference", KeyText::new).list("[\\s,]+"),
                    "Further certificates whose tokens are trusted.")
            .alsoSpelt("SectokenVerifyCert")
            .byDefault("");

    public static final Parameter<Boolean> CASE_SENSITIVE = Parameter.of(
            "caseSensitiveMapping",
            ValueTypes.BOOLEAN,
            "Whether letter case matters in paths. If not set it does, except to filters that guard a path.");

    public static final Parameter<MethodSet> METHODS = Parameter.of(
            "allowedMethods",
            MethodSet.TYPE,
            "Others get 405. The Context's attribute comes first; a web.xml on its own allows " + MethodSet.USUAL
                    + ".");

    /** A key reference as it is written, with the folder from which relative names start. */
    public record KeyText(String written, Path base) {}

    public static final List<Parameter<?>> CONTEXT_PARAMETERS = List.of(
            APPLICATION_ID,
            VERIFIER_CERTIFICATES,
            CASE_SENSITIVE,
            METHODS,
            Parameter.noEffect("SectokenUserIdTag", "The user is always the token's userid."));

    public Stream<ComponentConfig> components() {
        return Stream.concat(filters.values().stream(), servlets.values().stream());
    }
}
