package io.gatehouse.web.core.body;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.coding.Decoding;
import io.gatehouse.web.core.component.RequestFlags;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.exchange.WholeBodies;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The one way in which filters rewrite responses. It sees to compression, lengths, validators and ranges. */
public final class BodyRewriting {
    private static final Pattern ABOUT_THE_OLD_BYTES =
            Pattern.compile("(?i)content-(length|encoding|md5|digest)|(repr-)?digest|accept-ranges");

    private final Exchange exchange;
    private final Rewriter rewriter;
    private final Decoding decoding;

    private BodyRewriting(Exchange exchange, Rewriter rewriter, Decoding decoding) {
        this.exchange = exchange;
        this.rewriter = rewriter;
        this.decoding = decoding;
    }

    public static void around(Exchange exchange, Rewriter rewriter, Next next) throws IOException, ServletException {

        boolean head = exchange.method().equals("HEAD");

        WholeBodies.demand(exchange, rewriter::wants);
        try (Decoding decoding = new Decoding(Decoding.DEFAULT_RATIO)) {
            BodyRewriting rewriting = new BodyRewriting(exchange, rewriter, decoding);
            RequestFlags.withReadableEncodings(
                    exchange, () -> exchange.reply().around(reply -> rewriting.begin(reply, head), next));
        }
    }

    private void begin(Reply reply, boolean head) {
        Headers headers = reply.headers();
        rewriter.head(headers);
        if (reply.status() == 304) {
            keepWeakTag(headers);
            return;
        }
        if (reply.status() < 200 || reply.status() == 204 || reply.status() == 205 || !rewriter.wants(headers)) {
            return;
        }
        if (reply.status() == 206) {
            throw new Refusal(502, "The application sent only part of a page that the gateway must rewrite.");
        }
        List<String> codings = headers.tokens("Content-Encoding");
        headers.removeIf(line -> ABOUT_THE_OLD_BYTES.matcher(line.name()).matches());
        if (rewriter.isPersonal()) {
            makePersonal(headers);
        } else {
            headers.rewrite("ETag", tag -> Optional.of(tag.startsWith("W/") ? tag : "W/" + tag));
        }
        if (!head) {
            String type = headers.first("Content-Type");
            reply.pipe(out -> decoding.undo(codings, WideText.narrowed(type, to -> rewriter.open(headers, to), out)));
        }
    }

    /** A 304 does not tell the type, but the client's tag shows that its copy was rewritten. */
    private void keepWeakTag(Headers headers) {
        String offered = requireNonNullElse(exchange.headers().joined("If-None-Match"), "");
        headers.rewrite("ETag", tag -> Optional.of(offered.contains("W/" + tag) ? "W/" + tag : tag));
    }

    /** Keeps every cache from sharing or revalidating a response. */
    public static void makePersonal(Headers headers) {
        boolean noStore = headers.tokens("Cache-Control").contains("no-store");
        List.of("ETag", "Last-Modified", "Expires", "Surrogate-Control", "CDN-Cache-Control")
                .forEach(headers::remove);
        headers.set("Cache-Control", noStore ? "no-store" : "private, no-cache");
    }

    public static boolean isXml(Headers response) {
        return HeaderText.mediaType(response.first("Content-Type")).endsWith("xml");
    }

    /** A download is the user's file, and stays as it is. */
    public static boolean isDownload(Headers response) {
        return HeaderText.mediaType(response.first("Content-Disposition")).equals("attachment");
    }
}
