package io.gatehouse.edge.client;

import io.gatehouse.http.HeaderText;
import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import java.net.ProtocolException;
import java.util.List;

/**
 * The head of a back end's response, interim or final.
 *
 * @param reason empty in HTTP/2
 * @param length what Content-Length says, or -1
 */
public record BackendResponse(int status, String reason, Headers headers, long length) {
    static final int MAX_HEAD_BYTES = 60_000;
    private static final int MAX_HEADERS = 200;

    static BackendResponse of(int status, String reason, List<Headers.Line> lines) throws ProtocolException {
        Headers headers = headers(lines);
        List<String> codings = headers.tokens("Transfer-Encoding");
        String stated = codings.isEmpty() ? headers.first("Content-Length") : null;
        long length = stated == null ? -1 : HeaderText.parseLength(stated);
        if (status < 100
                || status > 999
                || (stated != null && length < 0)
                || !(codings.isEmpty() || codings.equals(List.of("chunked")))) {
            throw new ProtocolException("The status or the length of the response is not clear.");
        }
        return new BackendResponse(status, reason, headers, status == 204 || status < 200 ? -1 : length);
    }

    static Headers headers(List<Headers.Line> lines) throws ProtocolException {
        Headers headers = new Headers();
        try {
            lines.forEach(line -> headers.add(line.name(), line.value()));
        } catch (Refusal e) {
            throw new ProtocolException("A header of the response has characters that are not allowed.");
        }
        if (lines.size() > MAX_HEADERS) {
            throw new ProtocolException("The response has more than " + MAX_HEADERS + " headers.");
        }
        return headers;
    }

    public boolean isInterim() {
        return status < 200 && status != 101;
    }
}
