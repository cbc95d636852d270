package io.gatehouse.web.feature.proxy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.markup.CssScanner;
import io.gatehouse.markup.HtmlHandler;
import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.UrlLists;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.PageScript;
import io.gatehouse.web.core.body.ReferrerPolicy;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Exchange;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** AutoRewrite=body: translates one page or style sheet, and gives a page the script that does the rest. */
final class MountRewriter implements Rewriter {
    /** A stray request finds its mount by the Referer. Other sites learn no more than before. */
    private static final List<ReferrerPolicy> WITH_THE_PATH = List.of(
            new ReferrerPolicy(Pattern.compile("(?i)(.*[ ,])?(no-referrer|never)"), "same-origin"),
            new ReferrerPolicy(Pattern.compile("(?i)(.*[ ,])?(strict-)?origin"), "strict-origin-when-cross-origin"));

    private final Exchange exchange;
    private final PageScript script;
    private final boolean forPage;
    private @Nullable UrlMapping urls;
    private HtmlHandler elements = tag -> {};

    MountRewriter(Exchange exchange, PageScript script) {
        this.exchange = exchange;
        this.script = script;
        Headers request = exchange.headers();
        this.forPage = PageScript.isForPage(request);
        if (forPage
                && exchange.isGetOrHead()
                && requireNonNullElse(request.joined("Accept"), "").startsWith("text/html")) {
            // A 304 would keep a page with the script of an earlier release, and replace its widened policy.
            request.removeIf(line -> line.is("If-None-Match") || line.is("If-Modified-Since"));
        }
    }

    void use(UrlMapping answering) {
        urls = answering;
    }

    @Override
    public void head(Headers response) {
        UrlMapping mapping = requireNonNull(urls);
        response.rewrite(
                "Link",
                value -> Optional.of(
                        UrlLists.linkHeader(value, MountedUrls.of(mapping, exchange, tag -> {}), ISO_8859_1)));
        if (mapping.frontBase().equals(mapping.backBase())) {
            return;
        }
        WITH_THE_PATH.forEach(policy -> policy.rewrite(response));
        if (!wants(response) || isCss(response)) {
            return;
        }
        PageScript.vary(response);
        if (forPage) {
            elements = script.withHash(
                            exchange.origin(),
                            response,
                            Map.of("mount", mapping.frontBase(), "from", mapping.backBase()))
                    .andOnStart(tag -> {
                        if (tag.name().equals("meta")) {
                            WITH_THE_PATH.forEach(policy -> policy.rewrite(tag));
                        }
                    });
        }
    }

    @Override
    public boolean wants(Headers response) {
        String type = HeaderText.mediaType(response.first("Content-Type"));
        return (type.equals("text/html") || type.equals("application/xhtml+xml") || isCss(response))
                && !BodyRewriting.isDownload(response);
    }

    private static boolean isCss(Headers response) {
        return HeaderText.mediaType(response.first("Content-Type")).equals("text/css");
    }

    @Override
    public OutputStream open(Headers response, OutputStream out) {
        MountedUrls links = MountedUrls.of(requireNonNull(urls), exchange, elements);
        PageText text = new PageText(response.first("Content-Type"));
        return isCss(response)
                ? new CssScanner(links, text, out)
                : HtmlUrls.open(links, text, BodyRewriting.isXml(response), out);
    }
}
