package io.gatehouse.web.feature.login.render;

import static io.gatehouse.config.declaration.ValueTypes.BOOLEAN;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.Review;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The parameters of the LoginRendererServlet. */
final class RendererParameters {
    enum LinkType {
        QUALIFIED,
        ABSOLUTE,
        RELATIVE
    }

    static final Parameter<Provider> PROVIDER = Parameter.of("RenderingProvider", Provider.TYPE, "Who makes the page.")
            .byDefault("localBuiltIn:auto:200");
    static final Parameter<Boolean> FALLBACK = Parameter.of(
                    "UseFallback", BOOLEAN, "Shows the built-in page if the remote renderer fails; otherwise 502.")
            .byDefault("true");
    static final Parameter<Boolean> PRELOAD = Parameter.of(
                    "PreloadTemplates", BOOLEAN, "false reads templates anew for each page.")
            .byDefault("true");
    static final Map<String, Parameter<Display>> DISPLAYS = new TreeMap<>(Map.of(
            "authenticate", display("Authenticate", "embedded"),
            "unlock", display("Unlock", "popup:300:500"),
            "stepup", display("Stepup", "embedded"),
            "logout", display("Logout", "embedded")));
    static final Parameter<Boolean> HTML_TEXTS = Parameter.of(
                    "AcceptHtmlFormattedTexts",
                    BOOLEAN,
                    "Lets a step's info and error labels be HTML. Values always stay text.")
            .byDefault("true");
    static final Parameter<List<String>> REMOTE_HEADERS = Parameter.of(
                    "PropagateRemoteHeaders",
                    ValueTypes.TOKEN.list("[:\\s]+"),
                    "The remote renderer's headers that reach the client.")
            .byDefault("");
    static final Parameter<LinkType> LINK_TYPE = Parameter.of(
                    "LinkType",
                    ValueTypes.choice(LinkType.class),
                    "Whether the form's action is a whole URL, a path, or relative.")
            .byDefault("qualified");
    static final Parameter<Boolean> OVERRIDE = Parameter.of(
                    "OverrideRemoteResponse",
                    BOOLEAN,
                    "Takes a remote status other than 200 as a failure; false passes that response on.")
            .byDefault("true");
    static final Parameter<String> CHARSET = Parameter.of(
                    "ContentTypeCharset",
                    ValueTypes.matching("character set based on ASCII", "(?i)(?!utf-?(16|32))[\\w.-]+"),
                    "The charset of a Content-Type that has none.")
            .byDefault("utf-8");

    static final List<Parameter<?>> ALL = ComponentType.join(
            List.of(
                    PROVIDER,
                    FALLBACK,
                    PRELOAD,
                    HTML_TEXTS,
                    REMOTE_HEADERS,
                    LINK_TYPE,
                    OVERRIDE,
                    CHARSET,
                    Brand.NAME,
                    Brand.LOGO,
                    Brand.COLOUR,
                    Parameter.noEffect("BufferResponse", "Login pages are always sent in one piece."),
                    Parameter.noEffect("PipedHttpServletRespnseWrapper", "Login pages are always sent in one piece.")
                            .alsoSpelt("PipedHttpServletResponseWrapper")),
            List.copyOf(DISPLAYS.values()));

    private RendererParameters() {}

    private static Parameter<Display> display(String method, String usual) {
        return Parameter.of(
                        "authmethod." + method,
                        ValueType.of("embedded, top or popup:height:width", Display::parse),
                        "Where the " + method.toLowerCase(Locale.ROOT) + " page appears.")
                .byDefault(usual);
    }

    static void review(Review review) {
        Provider provider = review.settings().get(PROVIDER);
        if (provider instanceof Provider.Remote remote) {
            review.requireServlet(PROVIDER, remote.servlet());
        } else {
            review.withoutEffect("without a remote RenderingProvider", FALLBACK, REMOTE_HEADERS, OVERRIDE);
        }
        if (provider instanceof Provider.FromTemplates templates) {
            try {
                Set<String> names = Templates.readAll(templates.folder()).keySet();
                names.forEach(name ->
                        review.diagnostics().dependsOn(templates.folder().resolve(name)));
                if (names.isEmpty()) {
                    review.warning(
                            PROVIDER,
                            templates.folder()
                                    + " has no file named <realm>_template.html, so the built-in page is shown.");
                }
            } catch (InvalidValueException e) {
                review.error(PROVIDER, e.reason() + ".");
            }
        }
    }
}
