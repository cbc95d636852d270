package io.gatehouse.config.load;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.model.ContextPolicy;
import io.gatehouse.config.model.ContextPolicy.PlainHttp;
import io.gatehouse.config.model.MethodSet;
import io.gatehouse.config.model.WebApp;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The attributes of Engine, Host and Context. */
public final class NavajoAttributes {
    public static final ValueType<String> NAME = ValueTypes.matching(
                    "host name", "(\\*\\.)?[\\w.-]+|\\[[0-9a-fA-F:.]+]")
            .map(name -> name.toLowerCase(Locale.ROOT));

    static final Parameter<String> DEFAULT_HOST = Parameter.of("defaultHost", NAME, "Serves names that no host has.");
    static final Parameter<String> HOST_NAME =
            Parameter.of("name", NAME, "The name that clients use.").required();

    public static final Parameter<String> PATH = Parameter.of(
                    "path",
                    ValueTypes.matching("path that starts and does not end with /", "/?|(/(?!\\.\\.?(/|$))[\\w.~-]+)+")
                            .map(path -> path.equals("/") ? "" : path),
                    "Where the context lies.")
            .byDefault("");
    static final Parameter<Path> DOC_BASE =
            Parameter.of("docBase", ValueTypes.FOLDER, "Holds WEB-INF/web.xml.").required();

    private static final Parameter<MethodSet> METHODS =
            Parameter.of("allowedMethods", MethodSet.TYPE, "Others get 405.").byDefault("GET,POST");
    private static final Parameter<PlainHttp> PLAIN_HTTP = Parameter.of(
                    "unsecureConnection", ValueTypes.choice(PlainHttp.class), "What plain HTTP gets.")
            .byDefault("allow");
    private static final Parameter<String> SECURE_URL = Parameter.of(
            "unsecureConnectionRedirect",
            ValueTypes.matching("https URL", "https://[\\w\\[][!-~]*|(?i:allow|deny|redirect)"),
            "Where plain HTTP is redirected to.");
    private static final Parameter<Boolean> TRAILING_SLASH = Parameter.of(
                    "trailingSlashRedirect", BOOLEAN, "Redirects /app to /app/.")
            .byDefault("false");
    private static final Parameter<String> ENTRY_URI =
            Parameter.of("entryURI", ValueTypes.PATH, "Where an unmapped / leads.");

    private static final Parameter<Boolean> REJECT_IF_BUSY = Parameter.of(
                    "rejectIfMaxThreads", BOOLEAN, "Answers 503 instead of queueing.")
            .byDefault("false");

    static final List<Parameter<?>> ENGINE = List.of(
            DEFAULT_HOST,
            Parameter.noEffect("name", "There is only one engine."),
            Parameter.noEffect(
                    "generalResourceDir", "Style login pages with templates and other pages with error-page."),
            Parameter.noEffect("useStyleSheet", "The built-in pages carry their own style."));

    public static final List<Parameter<?>> CONTEXT = List.of(
            PATH,
            DOC_BASE,
            METHODS,
            PLAIN_HTTP,
            SECURE_URL,
            TRAILING_SLASH,
            ENTRY_URI,
            WebApp.CASE_SENSITIVE,
            REJECT_IF_BUSY,
            Parameter.noEffect("filePreload", "Files are read when they are asked for."),
            Parameter.noEffect("standardFilterOrdering", "Filters always run in the order of their mappings."),
            Parameter.noEffect("additionalStatusCodes", "Every status code is passed on."));

    private NavajoAttributes() {}

    static ContextPolicy policy(Settings values, WebApp webApp) {
        Optional<String> redirect = values.find(SECURE_URL);
        // Files also put a policy word into unsecureConnectionRedirect; it counts unless the policy itself is set.
        PlainHttp plainHttp = redirect.filter(text -> !text.startsWith("https:") && !values.isSet(PLAIN_HTTP))
                .map(PLAIN_HTTP.type()::parse)
                .orElse(values.get(PLAIN_HTTP));
        return new ContextPolicy(
                webApp.contextParameters()
                        .find(WebApp.METHODS)
                        .filter(any -> !values.isSet(METHODS))
                        .orElse(values.get(METHODS)),
                plainHttp,
                redirect.filter(text -> text.startsWith("https:")),
                values.get(TRAILING_SLASH),
                values.find(ENTRY_URI),
                ContextPolicy.Spelling.of(values.find(WebApp.CASE_SENSITIVE)
                        .or(() -> webApp.contextParameters().find(WebApp.CASE_SENSITIVE))),
                values.get(REJECT_IF_BUSY));
    }
}
