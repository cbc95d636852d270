package io.gatehouse.edge.server;

import io.gatehouse.edge.flow.Wire;
import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.netty.handler.codec.http.HttpRequest;
import io.netty.handler.codec.http.HttpUtil;
import io.netty.handler.codec.http2.Http2Headers;
import io.netty.handler.codec.http2.Http2HeadersFrame;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The head of a request, checked only as far as its framing needs.
 *
 * @param target the path and query, each character standing for a byte
 * @param length of the body; -1 if it is not known
 * @param fault why it cannot be served, if the listener can tell already
 */
public record RequestHead(
        String protocol,
        String method,
        String target,
        List<Headers.Line> headers,
        long length,
        Optional<Refusal> fault) {
    private static final Pattern ABSOLUTE = Pattern.compile("(?is)https?://([^/?]*)(.*)");

    static RequestHead refused(String protocol, Refusal refusal) {
        return new RequestHead(protocol, "GET", "/", List.of(), 0, Optional.of(refusal));
    }

    static RequestHead of(HttpRequest request) {
        RequestHead head = new RequestHead(
                request.protocolVersion().text(),
                request.method().name(),
                request.uri(),
                Wire.lines(request.headers().iteratorCharSequence()),
                HttpUtil.isTransferEncodingChunked(request) ? -1 : HttpUtil.getContentLength(request, 0L),
                Optional.empty());
        if (request.uri().startsWith("/")) {
            return head;
        }
        Matcher absolute = ABSOLUTE.matcher(request.uri());
        return absolute.matches()
                ? head.at(
                        absolute.group(1),
                        absolute.group(2).startsWith("/") ? absolute.group(2) : "/" + absolute.group(2))
                : head;
    }

    static RequestHead of(Http2HeadersFrame frame) {
        Http2Headers fields = frame.headers();
        List<Headers.Line> lines = Wire.lines(fields.iterator());
        // Each cookie comes on a line of its own.
        List<CharSequence> cookies = fields.getAll("cookie");
        if (cookies.size() > 1) {
            lines.removeIf(line -> line.is("Cookie"));
            lines.add(new Headers.Line("cookie", String.join("; ", cookies)));
        }
        String path = Objects.toString(fields.path(), "");
        RequestHead head = new RequestHead(
                "HTTP/2.0",
                String.valueOf(fields.method()),
                path,
                lines,
                frame.isEndStream() ? 0 : fields.getLong("content-length", -1),
                Optional.empty());
        if (!HeaderText.isToken(head.method)) {
            return refused(head.protocol, new Refusal(400, "The request's method is not a word."));
        }
        return fields.authority() == null ? head : head.at(fields.authority().toString(), path);
    }

    /** For a request that names its host outside the Host header. */
    private RequestHead at(String authority, String path) {
        String host = first("Host");
        if (host != null && !host.equalsIgnoreCase(authority)) {
            return with(new Refusal(400, "The request names two different hosts."));
        }
        List<Headers.Line> lines = new ArrayList<>(headers);
        if (host == null) {
            lines.add(0, new Headers.Line("Host", authority));
        }
        return new RequestHead(protocol, method, path, lines, length, fault);
    }

    RequestHead with(Refusal refusal) {
        return new RequestHead(protocol, method, target, headers, length, fault.or(() -> Optional.of(refusal)));
    }

    @Nullable
    String first(String name) {
        for (Headers.Line line : headers) {
            if (line.is(name)) {
                return line.value();
            }
        }
        return null;
    }

    /** Whether a comma-separated header has this item. */
    boolean has(String name, String token) {
        for (Headers.Line line : headers) {
            if (line.is(name)
                    && Stream.of(line.value().split(","))
                            .anyMatch(item -> item.strip().equalsIgnoreCase(token))) {
                return true;
            }
        }
        return false;
    }

    /** About how much of the heap it takes until it is answered, with the copies that filters work on. */
    int footprint() {
        int bytes = 512 + 3 * target.length();
        for (Headers.Line line : headers) {
            bytes += 100 + line.name().length() + 2 * line.value().length();
        }
        return bytes;
    }
}
