package io.gatehouse.web.feature.login;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.ValueType;
import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.pattern.TextPattern;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.page.Html;
import io.gatehouse.web.core.page.Pages;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Sends the user on: by a redirect, by a page that leaves its frame, or by a form that submits itself. */
final class Redirects {
    private enum Switch {
        DISABLED,
        ENABLED
    }

    static final ValueType<String> TARGET = ValueTypes.matching("path or URL", "(?![/\\\\]{2})[!-~]+");
    static final ValueType<List<String>> METHODS = ValueTypes.matching(
                    "method: authenticate, stepup or unlock", "(?i)authenticate|stepup|unlock")
            .map(word -> word.toLowerCase(Locale.ROOT))
            .list("[:,\\s]+");

    private static final Parameter<List<String>> CLEAR_FRAMES = Parameter.of(
                    "ClearFrames", METHODS, "Methods whose redirects load into the top frame, by a script.")
            .byDefault("");
    private static final Parameter<Switch> PRIVATE_SCHEMES = Parameter.of(
                    "PrivateUriSchemeRegex",
                    ValueTypes.choice(Switch.class),
                    "Lets configured redirects lead to an app's own URI scheme.")
            .byDefault("disabled");
    private static final Parameter<List<TextPattern>> PRIVATE_PATTERNS = Parameter.of(
                    "PrivateUriSchemeRegex.Pattern", ValueTypes.PATTERN.lines(), "The URIs that are sent as they are.")
            .byDefault("[a-zA-Z0-9\\.]+:/[a-zA-Z0-9]");
    static final List<Parameter<?>> PARAMETERS = List.of(CLEAR_FRAMES, PRIVATE_SCHEMES, PRIVATE_PATTERNS);

    private static final String TRANSFER = "nevis.transfer.";
    private static final Pattern FACT = Pattern.compile("\\$\\{AUTH:([^}]+)}");

    private final List<String> clearFrames;
    private final List<TextPattern> privateUris;

    Redirects(Setup setup) {
        clearFrames = setup.get(CLEAR_FRAMES);
        privateUris = setup.get(PRIVATE_SCHEMES) == Switch.ENABLED ? setup.get(PRIVATE_PATTERNS) : List.of();
    }

    /** {@code target} comes from the configuration or is a path of this site; never from the client. */
    void send(Exchange exchange, String method, String target) throws IOException {
        String location = PercentCoding.printable(location(exchange, target));
        if (clearFrames.contains(method)) {
            page(
                    exchange,
                    "<a id=\"next\" class=\"button\" target=\"_top\" href=\"" + Html.escape(location)
                            + "\">Continue</a>\n",
                    "top.location = document.getElementById('next').href;");
        } else {
            // Browsers and programs follow a 302 after POST with a GET; after other methods only a 303.
            exchange.redirect(exchange.isGetOrHead() || exchange.method().equals("POST") ? 302 : 303, location);
        }
    }

    private String location(Exchange exchange, String target) {
        boolean complete = target.matches("(?is)(/(?![/\\\\])|https?://).*")
                || privateUris.stream().anyMatch(pattern -> pattern.test(target));
        return complete ? target : exchange.origin().url() + "/" + target;
    }

    /** Follows a step's nevis.transfer outputs. False if there are none. */
    boolean transfer(
            Exchange exchange, String method, Map<String, String> outputs, Function<String, @Nullable String> auth)
            throws IOException {
        String destination = outputs.get(TRANSFER + "destination");
        if (destination == null) {
            return false;
        }
        if ("redirect".equalsIgnoreCase(outputs.get(TRANSFER + "type"))) {
            send(exchange, method, destination);
            return true;
        }
        StringBuilder form = new StringBuilder(
                "<form method=\"post\" action=\"" + Html.escape(location(exchange, destination)) + "\">\n");
        new TreeMap<>(outputs)
                .subMap(TRANSFER + "field.", TRANSFER + "field/")
                .forEach((name, value) -> form.append("<input type=\"hidden\" name=\"%s\" value=\"%s\">\n"
                        .formatted(
                                Html.escape(name.substring((TRANSFER + "field.").length())),
                                Html.escape(FACT.matcher(value)
                                        .replaceAll(found -> Matcher.quoteReplacement(
                                                requireNonNullElse(auth.apply(found.group(1)), "")))))));
        page(
                exchange,
                form + "<button type=\"submit\">Continue</button>\n</form>\n",
                "HTMLFormElement.prototype.submit.call(document.forms[0]);");
        return true;
    }

    /** Goes on to a path of this site, whose query gets the fragment of the browser's address. */
    static void withFragment(Exchange exchange, String path) throws IOException {
        page(
                exchange,
                "<a id=\"next\" class=\"button\" href=\"" + Html.escape(path) + "\">Continue</a>\n",
                "location.replace(document.getElementById('next').href + '&" + ReturnAddress.FRAGMENT
                        + "=' + encodeURIComponent(location.hash.slice(1)));");
    }

    private static void page(Exchange exchange, String content, String script) throws IOException {
        String nonce = Secrets.randomText(18);
        exchange.response().setHeader("Content-Security-Policy", Pages.policy("", nonce));
        Pages.send(
                exchange.response(),
                200,
                "text/html;charset=utf-8",
                Pages.frame("en", "Continue", content + Pages.script(nonce, script))
                        .getBytes(UTF_8));
    }
}
