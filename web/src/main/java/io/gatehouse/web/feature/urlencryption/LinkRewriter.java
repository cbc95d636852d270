package io.gatehouse.web.feature.urlencryption;

import io.gatehouse.http.Headers;
import io.gatehouse.web.core.body.BodyRewriting;
import io.gatehouse.web.core.body.Rewriter;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.SessionMark;
import java.io.OutputStream;
import java.util.List;

/** Encrypts the links in the headers and the body of one response. */
record LinkRewriter(Exchange exchange, Encrypters encrypters, PageLinks links, boolean isPersonal) implements Rewriter {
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
