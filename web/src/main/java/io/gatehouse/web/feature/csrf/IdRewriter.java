package io.gatehouse.web.feature.csrf;

import static io.gatehouse.web.feature.csrf.CsrfParameters.HTML_TYPES;
import static io.gatehouse.web.feature.csrf.CsrfParameters.MAX_TAG;
import static io.gatehouse.web.feature.csrf.CsrfParameters.NAME;
import static io.gatehouse.web.feature.csrf.CsrfParameters.PAYLOAD_ONLY;
import static io.gatehouse.web.feature.csrf.CsrfParameters.REDIRECTS;
import static io.gatehouse.web.feature.csrf.CsrfParameters.REGENERATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.keybox.Secrets;
import io.gatehouse.markup.HtmlScanner;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.csrf.CsrfParameters.Redirects;
import java.io.OutputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;

/** Hands the id to the browser: in a page's script, in a redirect, or in a header. */
final class IdRewriter implements Rewriter {
    private static final Set<String> PAGES = Set.of("document", "iframe", "frame", "object", "embed");

    /**
     * What the request has shown.
     *
     * @param trusted whether a redirect in answer to it may carry the id
     */
    record Request(boolean idInAddress, boolean trusted) {}

    private final IdCheck check;
    private final Settings settings;
    private final Exchange exchange;
    private final Request request;
    private final WebUrl document;
    private final boolean forPage;
    private String script = "";

    IdRewriter(IdCheck check, Exchange exchange, Request request) {
        this.check = check;
        this.settings = check.settings();
        this.exchange = exchange;
        this.request = request;
        this.document = WebUrl.of(exchange.origin(), exchange.target());
        this.forPage = isForPage(exchange.headers());
    }

    /** What a script fetches is data, or part of a page that has the script already. */
    private static boolean isForPage(Headers request) {
        if (request.has("Sec-Fetch-Dest")) {
            return PAGES.containsAll(request.tokens("Sec-Fetch-Dest"))
                    || request.tokens("Sec-Fetch-Mode").contains("navigate");
        }
        // Over plain HTTP a browser shows it only by what it accepts.
        return !request.tokens("X-Requested-With").contains("xmlhttprequest")
                && (requireNonNullElse(request.joined("Accept"), "html").contains("html") || !request.has("Referer"));
    }

    @Override
    public void head(Headers response) {
        if (request.trusted && exchange.reply().status() / 100 == 3) {
            response.rewrite("Location", location -> Optional.of(withId(location, response)));
        }
        if (request.idInAddress
                && ScriptInjector.TELLS_THE_QUERY
                        .matcher(requireNonNullElse(response.joined("Referrer-Policy"), ""))
                        .matches()) {
            response.set("Referrer-Policy", ScriptInjector.DISCREET);
        }
        if (wants(response)) {
            check.ids().issue(exchange).ifPresent(id -> prepareScript(id, response));
        } else if (RequestSource.isSafe(exchange.method()) && isHtml(response)) {
            // A cached copy without the script must not be shown as a page.
            response.add("Vary", "Sec-Fetch-Dest, X-Requested-With, Accept");
        } else if (settings.get(REGENERATE) && request.trusted && !RequestSource.isSafe(exchange.method())) {
            check.ids().issue(exchange).ifPresent(id -> response.set(IdCheck.HEADER, id));
            BodyRewriting.makePersonal(response);
        }
    }

    private String withId(String location, Headers response) {
        WebUrl url = document.resolve(HeaderText.toText(location), UTF_8);
        Redirects policy = settings.get(REDIRECTS);
        if (policy == Redirects.OFF
                || url == null
                || !url.origin().equals(document.origin())
                || (policy == Redirects.PROTECTEDURIONLY && !check.isProtected(url))) {
            return location;
        }
        BodyRewriting.makePersonal(response);
        String name = settings.get(NAME);
        return check.ids()
                .issue(exchange)
                .map(id -> (url.form() == WebUrl.Form.ABSOLUTE ? url.origin() : "") + url.path() + "?"
                        + UrlEncoded.with(UrlEncoded.without(url.query(), name::equals), name + "=" + id)
                        + HeaderText.fromText(url.fragment()))
                .orElse(location);
    }

    private void prepareScript(String id, Headers response) {
        String nonce = Secrets.randomText(12);
        ContentSecurityPolicy.allow(response, exchange.origin().url() + check.scriptPath(), nonce);
        script = "<script src=\"%s\" nonce=\"%s\" data-id=\"%s\" data-name=\"%s\" data-payload-only=\"%s\"></script>"
                .formatted(check.scriptPath(), nonce, id, settings.get(NAME), settings.get(PAYLOAD_ONLY));
    }

    @Override
    public boolean wants(Headers response) {
        return forPage && isHtml(response);
    }

    private boolean isHtml(Headers response) {
        String type = requireNonNullElse(response.first("Content-Type"), "").toLowerCase(Locale.ROOT);
        return !HeaderText.mediaType(response.first("Content-Disposition")).equals("attachment")
                && settings.get(HTML_TYPES).stream().anyMatch(pattern -> pattern.test(type));
    }

    @Override
    public OutputStream open(Headers response, OutputStream out) {
        return new HtmlScanner(
                new ScriptInjector(script, request.idInAddress),
                HeaderText.mediaType(response.first("Content-Type")).endsWith("xml"),
                settings.get(MAX_TAG),
                out);
    }

    @Override
    public boolean isPersonal() {
        return true;
    }
}
