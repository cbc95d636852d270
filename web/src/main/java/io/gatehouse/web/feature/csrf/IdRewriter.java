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
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlScanner;
import io.gatehouse.markup.WebUrl;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.PageScript;
import io.gatehouse.web.core.body.ReferrerPolicy;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.feature.csrf.CsrfParameters.Redirects;
import java.io.OutputStream;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Hands the id to the browser: in a page's script, in a redirect, or in a header. */
final class IdRewriter implements Rewriter {
    /** Under these policies another origin would see the page's query in the Referer. */
    private static final ReferrerPolicy DISCREET = new ReferrerPolicy(
            Pattern.compile("(?i).*(unsafe-url|no-referrer-when-downgrade|always).*"),
            "strict-origin-when-cross-origin");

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
    private HtmlHandler injector = tag -> {};

    IdRewriter(IdCheck check, Exchange exchange, Request request) {
        this.check = check;
        this.settings = check.settings();
        this.exchange = exchange;
        this.request = request;
        this.document = WebUrl.of(exchange.origin(), exchange.target());
        this.forPage = PageScript.isForPage(exchange.headers());
    }

    @Override
    public void head(Headers response) {
        if (request.trusted && exchange.reply().status() / 100 == 3) {
            response.rewrite("Location", location -> Optional.of(withId(location, response)));
        }
        if (request.idInAddress) {
            DISCREET.rewrite(response);
        }
        if (wants(response)) {
            check.ids().issue(exchange).ifPresent(id -> prepareScript(id, response));
        } else if (RequestSource.isSafe(exchange.method()) && isHtml(response)) {
            PageScript.vary(response);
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
        injector = check.script()
                .withNonce(
                        exchange.origin(),
                        response,
                        Map.of(
                                "id",
                                id,
                                "name",
                                settings.get(NAME),
                                "payload-only",
                                String.valueOf(settings.get(PAYLOAD_ONLY))));
    }

    @Override
    public boolean wants(Headers response) {
        return forPage && isHtml(response);
    }

    private boolean isHtml(Headers response) {
        String type = requireNonNullElse(response.first("Content-Type"), "").toLowerCase(Locale.ROOT);
        return !BodyRewriting.isDownload(response)
                && settings.get(HTML_TYPES).stream().anyMatch(pattern -> pattern.test(type));
    }

    @Override
    public OutputStream open(Headers response, OutputStream out) {
        return new HtmlScanner(
                request.idInAddress ? injector.andOnStart(DISCREET::rewrite) : injector,
                BodyRewriting.isXml(response),
                settings.get(MAX_TAG),
                out);
    }

    @Override
    public boolean isPersonal() {
        return true;
    }
}
