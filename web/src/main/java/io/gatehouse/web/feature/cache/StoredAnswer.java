package io.gatehouse.web.feature.cache;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.RangeAnswer;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Reply;
import io.gatehouse.web.core.exchange.WholeBodies;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Answers from a stored response: whole, in part, or with 304. */
record StoredAnswer(int status, Headers headers, Content body) {
    private static final Pattern ENTITY_TAG = Pattern.compile("(?:W/)?(\"[^\"]*\"|[^\\s,]+)");

    /** {@code request} has the headers that the client sent. */
    void send(Exchange exchange, Headers request) throws IOException {
        Reply reply = exchange.reply();
        boolean unchanged = status == 200 && isUnchangedFor(request);
        for (Headers.Line line : headers) {
            if (!unchanged || !describesBody(line)) {
                reply.headers().add(line.name(), line.value());
            }
        }
        reply.setStatus(unchanged ? 304 : status);
        if (unchanged || status == 204) {
            return;
        }
        RangeAnswer part = status == 200 && wantsRange(exchange, request)
                ? RangeAnswer.ranged(
                        request, body.length(), strongTag(), HeaderText.parseDate(headers.first("Last-Modified")))
                : new RangeAnswer(status, 0, body.length());
        reply.setStatus(part.status());
        if (part.status() != status) {
            reply.headers().set("Content-Range", part.contentRange(body.length()));
        }
        if (part.status() == 416) {
            reply.headers().remove("Content-Encoding");
            reply.headers().set(CacheControl.HEADER, "no-store");
        }
        reply.headers().set("Content-Length", String.valueOf(part.length()));
        if (!exchange.method().equals("HEAD")) {
            body.writeTo(exchange.response().getOutputStream(), part.start(), part.length());
        }
    }

    private boolean wantsRange(Exchange exchange, Headers request) {
        return request.has("Range") && exchange.method().equals("GET") && !WholeBodies.isDemanded(exchange, headers);
    }

    private static boolean describesBody(Headers.Line line) {
        return line.is("Content-Type") || line.is("Content-Encoding") || line.is("Content-Language");
    }

    private Optional<String> strongTag() {
        return Optional.ofNullable(headers.first("ETag")).filter(tag -> !tag.startsWith("W/"));
    }

    private boolean isUnchangedFor(Headers request) {
        String offered = request.joined("If-None-Match");
        if (offered != null) {
            List<String> own = opaqueTags(requireNonNullElse(headers.first("ETag"), ""));
            return offered.equals("*") || !Collections.disjoint(own, opaqueTags(offered));
        }
        return HttpDates.of(request, "If-Modified-Since")
                .flatMap(since -> HttpDates.of(headers, "Last-Modified")
                        .or(() -> HttpDates.of(headers, "Date"))
                        .map(modified -> modified <= since))
                .orElse(false);
    }

    private static List<String> opaqueTags(String header) {
        return ENTITY_TAG.matcher(header).results().map(tag -> tag.group(1)).toList();
    }
}
