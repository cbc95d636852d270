package io.gatehouse.web.feature.urlencryption;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.SessionMark;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Encrypts the links in the headers and the body of one response.
 *
 * @param fileName the last segment of the real path, if the browser does not know it; else empty
 */
record LinkRewriter(Exchange exchange, Encrypters encrypters, PageLinks links, boolean isPersonal, String fileName)
        implements Rewriter {
    private static final Pattern SAVED = Pattern.compile(
            "application/(?!.*(json|xml|script|wasm|font|grpc)).*|text/csv|.*opendocument.*|.*openxml.*");
    private static final List<String> LINK_HEADERS = List.of("Location", "Content-Location", "Link", "Refresh");

    @Override
    public void head(Headers response) {
        boolean linksInHeaders = LINK_HEADERS.stream().anyMatch(response::has);
        if (isPersonal && (linksInHeaders || wants(response))) {
            // The session's cookie has to leave with these headers.
            SessionMark.of(exchange, true);
            BodyRewriting.makePersonal(response);
        }
        if (linksInHeaders) {
            Encrypters.rewriteHeaders(response, links);
        }
        nameDownload(response);
    }

    /** A browser would save the file under the name of its link. */
    private void nameDownload(Headers response) {
        if (fileName.isEmpty() || exchange.reply().status() / 100 != 2) {
            return;
        }
        String disposition = requireNonNullElse(response.first("Content-Disposition"), "inline");
        if (!disposition.toLowerCase(Locale.ROOT).contains("filename")
                && (BodyRewriting.isDownload(response)
                        || SAVED.matcher(HeaderText.mediaType(response.first("Content-Type")))
                                .matches())) {
            response.set(
                    "Content-Disposition",
                    disposition.replaceFirst("[; ]+$", "") + "; filename*=UTF-8''" + PercentCoding.encode(fileName));
        }
    }

    @Override
    public boolean wants(Headers response) {
        return encrypters.wants(response);
    }

    @Override
    public OutputStream open(Headers response, OutputStream out) {
        return encrypters.open(links, response, out);
    }
}
