package io.gatehouse.web.feature.urlencryption;

import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.EXTENDED_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.GENERIC_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.MAPPING;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.NAMED_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.RESOLVER_PATTERNS;
import static io.gatehouse.web.feature.urlencryption.EncryptionParameters.RULES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.markup.CssScanner;
import io.gatehouse.markup.HtmlUrls;
import io.gatehouse.markup.Links;
import io.gatehouse.markup.PageText;
import io.gatehouse.markup.PatternScanner;
import io.gatehouse.markup.UrlLists;
import io.gatehouse.web.core.body.BodyRewriting;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The encrypters that a filter is set to use. */
final class Encrypters {
    private final Settings settings;
    private final Map<String, List<PatternScanner.Rule>> namedPatterns = new HashMap<>();

    Encrypters(Settings settings) {
        this.settings = settings;
        settings.members(NAMED_PATTERNS).forEach((name, text) -> namedPatterns.put(name, RULES.parse(text)));
    }

    boolean wants(Headers response) {
        return !BodyRewriting.isDownload(response)
                && !ByType.select(settings.get(MAPPING), response).isEmpty();
    }

    OutputStream open(PageLinks links, Headers response, OutputStream out) {
        PageText text = new PageText(response.first("Content-Type"));
        boolean xml = BodyRewriting.isXml(response);
        List<Encrypter> chosen = ByType.select(settings.get(MAPPING), response);
        OutputStream next = out;
        for (int i = chosen.size() - 1; i >= 0; i--) {
            next = switch (chosen.get(i)) {
                case HTMLURLENCRYPTER -> HtmlUrls.open(links, text, xml, next);
                case EXTENDEDHTMLURLENCRYPTER ->
                    HtmlUrls.open(links, text, xml, patterns(settings.get(EXTENDED_PATTERNS), links, text, next));
                case CSSURLENCRYPTER -> new CssScanner(links, text, next);
                case GENERICURLENCRYPTER ->
                    patterns(settings.get(GENERIC_PATTERNS), links.withoutRelative(), text, next);
                case GENERICURLRELATIVEURLSRESOLVERENCRYPTER -> patterns(resolverRules(response), links, text, next);
            };
        }
        return next;
    }

    private List<PatternScanner.Rule> resolverRules(Headers response) {
        return ByType.select(settings.get(RESOLVER_PATTERNS), response).stream()
                .flatMap(name -> requireNonNull(namedPatterns.get(name)).stream())
                .toList();
    }

    private static OutputStream patterns(
            List<PatternScanner.Rule> rules, Links links, PageText text, OutputStream out) {
        OutputStream next = out;
        for (int i = rules.size() - 1; i >= 0; i--) {
            next = new PatternScanner(rules.get(i), links, text, next);
        }
        return next;
    }

    static void rewriteHeaders(Headers response, Links links) {
        for (String name : List.of("Location", "Content-Location")) {
            rewrite(response, name, value -> requireNonNullElse(links.rewrite(value, UTF_8), value));
        }
        rewrite(response, "Link", value -> UrlLists.linkHeader(value, links, UTF_8));
        rewrite(response, "Refresh", value -> UrlLists.refresh(value, links, UTF_8));
    }

    private static void rewrite(Headers response, String name, UnaryOperator<String> change) {
        response.rewrite(name, value -> {
            String text = HeaderText.toText(value);
            String changed = change.apply(text);
            return Optional.of(changed.equals(text) ? value : HeaderText.fromText(changed));
        });
    }
}
